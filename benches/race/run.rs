//! Times whole processes, and verifies what they made.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::contestants::{Contestant, THREADS, program, program_name};
use crate::corpus::{Input, geometric_mean};

/// The contestants take this many turns each, so that a busy moment does not decide a race.
const ROUNDS: usize = 3;
/// A contestant whose turn takes longer than this gets no other.
const LONG_TURN: Duration = Duration::from_secs(6);
const MAX_RUNS: usize = 5;
/// In a turn, no further run of a command starts once its runs have taken this long.
const TIME_A_COMMAND: Duration = Duration::from_millis(400);

/// The best times for one direction.
#[derive(Clone, Copy, Default)]
pub struct Times {
    pub to_file: Duration,
    /// Zero for programs that can only write files.
    pub discarded: Duration,
}

pub struct Outcome {
    pub contestant: Contestant,
    pub original_bytes: usize,
    pub sizes: Vec<u64>,
    /// For each file, compressing and decompressing.
    pub by_file: Vec<[Times; 2]>,
    /// Summed over files.
    pub compress: Times,
    pub decompress: Times,
}

impl Outcome {
    pub fn bytes(&self) -> u64 {
        self.sizes.iter().sum()
    }

    pub fn megabytes_per_second(&self, time: Duration) -> f64 {
        self.original_bytes as f64 / 1e6 / time.as_secs_f64()
    }

    /// Keeps the better of each time and that of another `turn`.
    fn improve(&mut self, turn: &[[Times; 2]]) {
        for (best, new) in self.by_file.as_flattened_mut().iter_mut().zip(turn.as_flattened()) {
            best.to_file = best.to_file.min(new.to_file);
            best.discarded = best.discarded.min(new.discarded);
        }
        [self.compress, self.decompress] = totals(&self.by_file);
    }
}

fn totals(by_file: &[[Times; 2]]) -> [Times; 2] {
    [0, 1].map(|direction| Times {
        to_file: by_file.iter().map(|it| it[direction].to_file).sum(),
        discarded: by_file.iter().map(|it| it[direction].discarded).sum(),
    })
}

/// How some contestants did on some files.
pub struct Race {
    pub files: Vec<String>,
    pub outcomes: Vec<Outcome>,
}

impl Race {
    /// The geometric mean, over the files, of an outcome's size divided by that of `zstd -3`, or
    /// of the first contestant where that is not installed.
    pub fn score(&self, outcome: &Outcome) -> f64 {
        let zstd = self
            .outcomes
            .iter()
            .find(|it| it.contestant.label == "zstd -3")
            .unwrap_or(&self.outcomes[0]);
        geometric_mean(
            outcome
                .sizes
                .iter()
                .zip(&zstd.sizes)
                .map(|(&ours, &theirs)| ours as f64 / theirs as f64),
        )
    }
}

/// Runs every installed contestant on each input, one process for each file.
pub fn race(contestants: Vec<Contestant>, inputs: &[Input]) -> Race {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let (installed, missing): (Vec<_>, Vec<_>) =
        contestants.into_iter().partition(Contestant::is_installed);
    missing.iter().for_each(|it| eprintln!("{}: not on PATH, left out", it.label));
    let turn = |contestant: &Contestant| measure(contestant.clone(), inputs, folder.path());
    let mut outcomes = Vec::from_iter(installed.iter().map(turn));
    for _ in 1..ROUNDS {
        for outcome in &mut outcomes {
            if 2 * (outcome.compress.to_file + outcome.decompress.to_file) < LONG_TURN {
                let again = turn(&outcome.contestant);
                outcome.improve(&again.by_file);
            }
        }
    }
    Race { files: inputs.iter().map(|it| it.name.clone()).collect(), outcomes }
}

fn measure(contestant: Contestant, inputs: &[Input], folder: &Path) -> Outcome {
    eprintln!("{}", contestant.label);
    // Picture programs go by the suffix.
    let [original, packed, restored] =
        ["original.ppm", "packed", "restored.ppm"].map(|name| folder.join(name));
    let (mut sizes, mut by_file) = (Vec::new(), Vec::new());
    for Input { name, data } in inputs {
        let (header, body) =
            if contestant.pixels_only { ppm_of_bmp(data) } else { (Vec::new(), data.clone()) };
        fs::write(&original, [&header[..], &body].concat()).expect("room for the input");
        let allowed = TIME_A_COMMAND / inputs.len() as u32;
        by_file.push([
            time_both_ways(&contestant.compress, &original, &packed, allowed),
            time_both_ways(&contestant.decompress, &packed, &restored, allowed),
        ]);
        let back = fs::read(&restored).expect("a restored file");
        let is_whole = if contestant.pixels_only { back.ends_with(&body) } else { back == body };
        assert!(is_whole, "{} did not restore {name}", contestant.label);
        sizes.push(fs::metadata(&packed).expect("a packed file").len());
    }
    let original_bytes = inputs.iter().map(|input| input.data.len()).sum();
    let [compress, decompress] = totals(&by_file);
    Outcome { contestant, original_bytes, sizes, by_file, compress, decompress }
}

fn time_both_ways(line: &str, input: &Path, output: &Path, allowed: Duration) -> Times {
    let (names_output, mut times) = (line.contains("OUT"), Times::default());
    if !names_output {
        times.discarded = best_of(allowed, || time(line, input, output, Stdio::null()));
    }
    times.to_file = best_of(allowed, || {
        // Freeing the last run's file is no part of this run.
        let _ = fs::remove_file(output);
        let stdout = if names_output {
            Stdio::null()
        } else {
            File::create_new(output).expect("an output").into()
        };
        time(line, input, output, stdout)
    });
    times
}

fn best_of(allowed: Duration, mut run: impl FnMut() -> Duration) -> Duration {
    let start = Instant::now();
    let first = run();
    (1..MAX_RUNS).take_while(|_| start.elapsed() < allowed).fold(first, |best, _| best.min(run()))
}

/// Runs a [`Contestant`]'s kind of command line, which must succeed.
pub fn time(line: &str, input: &Path, output: &Path, stdout: Stdio) -> Duration {
    let mut command = Command::new(program(program_name(line)).expect("an installed program"));
    let mut words = line.split_whitespace();
    // This takes the program's name too.
    command.envs(words.by_ref().map_while(|word| word.split_once('=')));
    for word in words {
        match word {
            "IN" => command.arg(input),
            "OUT" => command.arg(output),
            "N" => command.arg(THREADS.to_string()),
            _ => command.arg(word),
        };
    }
    command.stdin(Stdio::null()).stdout(stdout).stderr(Stdio::null());
    let start = Instant::now();
    let status = command.status().expect("the program starts");
    let elapsed = start.elapsed();
    assert!(status.success(), "{line}: {status}");
    elapsed
}

/// The header and pixels of a PPM file for a bottom-up, 24-bit BMP file.
fn ppm_of_bmp(bmp: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let field =
        |at: usize| u32::from_le_bytes(bmp[at..at + 4].try_into().expect("four bytes")) as usize;
    let (start, width, height) = (field(10), field(18), field(22));
    let rows = bmp[start..].chunks((3 * width).next_multiple_of(4)).take(height).rev();
    let pixels = rows.flat_map(|row| row[..3 * width].chunks(3).flat_map(|bgr| bgr.iter().rev()));
    (format!("P6\n{width} {height}\n255\n").into_bytes(), pixels.copied().collect())
}
