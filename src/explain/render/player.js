"use strict";
const STEP_MS = 2000;
const MOVE_MS = 550;
// Small trees are enlarged to fill the stage, but no more than this.
const MAX_ZOOM = 2.2;

const byId = (id) => document.getElementById(id);
const slides = [...document.querySelectorAll("template")];
const last = slides.length - 1;
const stage = byId("stage");
let current = 0;
let timer = null;

function limitZoom(svg) {
  const { width, height } = svg.viewBox.baseVal;
  const room = svg.getBoundingClientRect();
  const [wide, high] = [Math.max(width, room.width / MAX_ZOOM), Math.max(height, room.height / MAX_ZOOM)];
  svg.setAttribute("viewBox", `${(width - wide) / 2} ${(height - high) / 2} ${wide} ${high}`);
  svg.setAttribute("preserveAspectRatio", "xMidYMid meet");
}

// A tree that does not fit shows the nodes that the step is about, or else its root.
function scrollToFocus(svg) {
  const room = svg.parentNode.getBoundingClientRect();
  const node = (svg.querySelector(".focus") ?? svg.querySelector(".node")).getBoundingClientRect();
  svg.parentNode.scrollBy(node.x + node.width / 2 - room.x - room.width / 2, node.bottom + 16 - room.bottom);
}

// Where each node of the stage's tree is on the screen, and which edges join them.
function survey() {
  const nodes = [...stage.querySelectorAll(".node")];
  return {
    places: new Map(nodes.map((node) => [node.dataset.id, node.getScreenCTM()])),
    edges: new Set([...stage.querySelectorAll(".edge")].map(edgeKey)),
  };
}

function edgeKey(edge) {
  return `${edge.dataset.from} ${edge.dataset.to}`;
}

// Nodes glide from their old places, with the edges that keep their shape. The rest fades in.
function glide(svg, before) {
  const timing = { duration: MOVE_MS / byId("speed").value, easing: "ease-in-out" };
  const fadeIn = (element) => element.animate({ opacity: [0, 0, 1] }, timing);
  const css = (m) => `matrix(${m.a},${m.b},${m.c},${m.d},${m.e},${m.f})`;
  const move = (element, from, to) => element.animate({ transform: [css(from), css(to)] }, timing);
  const fromScreen = svg.getScreenCTM().inverse();
  const shifts = new Map();
  for (const node of svg.querySelectorAll(".node")) {
    const place = before.places.get(node.dataset.id);
    if (!place) {
      fadeIn(node);
      continue;
    }
    const [old, now] = [place, node.getScreenCTM()].map((it) => fromScreen.multiply(it));
    shifts.set(node.dataset.id, old.multiply(now.inverse()));
    move(node, old, now);
  }
  for (const edge of svg.querySelectorAll(".edge")) {
    const [from, to] = [shifts.get(edge.dataset.from), shifts.get(edge.dataset.to)];
    const keepsShape = before.edges.has(edgeKey(edge)) && Math.hypot(from.e - to.e, from.f - to.f) < 12;
    if (keepsShape) move(edge, to, new DOMMatrix());
    else fadeIn(edge);
  }
}

function show(index) {
  const before = survey();
  current = Math.max(0, Math.min(last, index));
  const { content, dataset } = slides[current];
  const [caption, ...blocks] = content.cloneNode(true).childNodes;
  byId("caption").replaceChildren(...caption.childNodes);
  stage.replaceChildren(...blocks);
  byId("seek").value = current;
  byId("counter").textContent = `${current + 1} / ${slides.length}`;
  for (const id of ["first", "back"]) byId(id).ariaDisabled = current === 0;
  for (const id of ["forward", "last"]) byId(id).ariaDisabled = current === last;
  for (const button of byId("chapters").children) button.ariaCurrent = button.textContent === dataset.chapter;
  stage.querySelector("tr.focus")?.scrollIntoView({ block: "nearest" });
  const svg = stage.querySelector("svg");
  if (!svg) return;
  limitZoom(svg);
  scrollToFocus(svg);
  if (before.places.size > 0 && !matchMedia("(prefers-reduced-motion: reduce)").matches) glide(svg, before);
}

function pause() {
  clearTimeout(timer);
  timer = null;
  byId("play").textContent = "Play";
}

function advance() {
  show(current === last ? 0 : current + 1);
  if (current === last) return pause();
  timer = setTimeout(advance, STEP_MS / byId("speed").value);
  byId("play").textContent = "Pause";
}

function jump(index) {
  pause();
  show(index);
}

const actions = {
  first: () => jump(0),
  back: () => jump(current - 1),
  play: () => (timer === null ? advance() : pause()),
  forward: () => jump(current + 1),
  last: () => jump(last),
  fullscreen: () => (document.fullscreenElement ? document.exitFullscreen() : byId("player").requestFullscreen()),
};
// Presenters' remote controls send Page Up and Page Down.
const keys = {
  Home: "first", ArrowLeft: "back", PageUp: "back", " ": "play",
  ArrowRight: "forward", PageDown: "forward", End: "last", f: "fullscreen", F: "fullscreen",
};

for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
byId("seek").max = last;
byId("seek").addEventListener("input", (event) => jump(Number(event.target.value)));
slides.forEach(({ dataset }, index) => {
  if (dataset.chapter === slides[index - 1]?.dataset.chapter) return;
  const button = byId("chapters").appendChild(document.createElement("button"));
  button.textContent = dataset.chapter;
  button.addEventListener("click", () => jump(index));
});
// Further down the page the keys scroll, as usual.
function isOurs(event) {
  const inSight = byId("player").getBoundingClientRect().bottom > innerHeight / 2;
  return inSight && Object.hasOwn(keys, event.key) && !(event.altKey || event.ctrlKey || event.metaKey);
}
addEventListener("keydown", (event) => {
  if (!isOurs(event)) return;
  event.preventDefault();
  actions[keys[event.key]]();
});
// Or Space would also press the button that was clicked last.
addEventListener("keyup", (event) => isOurs(event) && event.preventDefault());
addEventListener("resize", () => show(current));
byId("player").hidden = false;
show(0);
