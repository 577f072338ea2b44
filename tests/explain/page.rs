//! Reads the steps back from the HTML page.

/// What one step shows.
pub struct Slide {
    pub caption: String,
    /// The bits on the lit edges, from the root down.
    pub lit_bits: String,
    /// The first line of each node in focus.
    pub focus: Vec<String>,
    /// The first line of each tree's root, from the left.
    pub roots: Vec<String>,
    html: String,
}

/// What follows each `start`, up to the next `end`.
fn between<'a>(html: &'a str, start: &'a str, end: &'a str) -> impl Iterator<Item = &'a str> {
    html.split(start).skip(1).map(move |rest| rest.split_once(end).unwrap().0)
}

fn first_text(element: &str) -> String {
    between(element, "<text", "</text>").next().unwrap().split_once('>').unwrap().1.to_owned()
}

pub fn slides(page: &str) -> Vec<Slide> {
    let slide = |html: &str| {
        let nodes = || between(html, "<g class=\"node ", "</g>");
        let roots = nodes().filter(|node| node.contains(" 15)\""));
        Slide {
            caption: between(html, "<p>", "</p>").next().unwrap().to_owned(),
            lit_bits: between(html, "<g class=\"edge lit\"", "</g>").map(first_text).collect(),
            focus: nodes().filter(|node| node.contains(" focus\"")).map(first_text).collect(),
            roots: roots.map(first_text).collect(),
            html: html.to_owned(),
        }
    };
    between(page, "<template", "</template>").map(slide).collect()
}

impl Slide {
    /// The first line of each tile in the strip with this label.
    pub fn strip(&self, label: &str) -> Vec<String> {
        let start = format!("<span class=\"note\">{label}</span>");
        let strip = between(&self.html, &start, "</div>").next().unwrap();
        let first_line = |tile| between(tile, "<i>", "</i>").next().unwrap().to_owned();
        between(strip, "<span", "</span>").map(first_line).collect()
    }
}
