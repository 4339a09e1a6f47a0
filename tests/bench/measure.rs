//! Timing whole processes.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

/// Commands take turns until they have had this many seconds each on average, or this many rounds.
const PATIENCE: f64 = 4.0;
const MOST_ROUNDS: usize = 30;
const FEWEST_ROUNDS: usize = 3;

#[derive(Clone, Copy)]
pub struct Cost {
    /// The shortest of the runs, which is the one least disturbed.
    pub seconds: f64,
    pub megabytes: f64,
}

impl std::fmt::Display for Cost {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.1} ms, {:.0} MB", self.seconds * 1000.0, self.megabytes)
    }
}

/// Runs a step that prepares a measurement, and stops if it fails.
pub fn prepare(line: &str) {
    let output = Command::new("sh").args(["-c", line]).output().expect("sh runs");
    let said = [output.stdout, output.stderr].concat();
    assert!(output.status.success(), "`{line}` failed:\n{}", String::from_utf8_lossy(&said));
}

/// The costs of commands, each with the status that it must end with.
///
/// They take turns, so that a machine whose speed drifts slows all of them alike.
pub fn costs<const N: usize>(commands: [(&str, i32); N]) -> [Cost; N] {
    let mut costs = commands
        .map(|(line, status)| Cost { seconds: f64::MAX, megabytes: peak_megabytes(line, status) });
    let started = Instant::now();
    for round in 1..=MOST_ROUNDS {
        for (cost, (line, status)) in costs.iter_mut().zip(commands) {
            cost.seconds = cost.seconds.min(seconds(line, status));
        }
        if round >= FEWEST_ROUNDS && started.elapsed().as_secs_f64() > PATIENCE * N as f64 {
            break;
        }
    }
    costs
}

fn peak_megabytes(line: &str, status: i32) -> f64 {
    seconds(&format!("time -q -f %M -o peak {line}"), status);
    let kilobytes: f64 =
        std::fs::read_to_string("peak").expect("GNU time wrote").trim().parse().expect("a number");
    kilobytes * 1024.0 / 1e6
}

/// Runs a command once. A word `<FILE` gives its standard input.
fn seconds(line: &str, status: i32) -> f64 {
    let (inputs, words): (Vec<&str>, Vec<&str>) =
        line.split(' ').partition(|word| word.starts_with('<'));
    let input = inputs.first().map_or(Stdio::null(), |name| {
        std::fs::File::open(&name[1..]).expect("the input exists").into()
    });
    let started = Instant::now();
    let ended = Command::new(words[0])
        .args(&words[1..])
        .stdin(input)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .status();
    assert_eq!(ended.expect("the command starts").code(), Some(status), "{line}");
    started.elapsed().as_secs_f64()
}

pub fn write(path: &str, text: &str) {
    std::fs::create_dir_all(Path::new(path).parent().expect("a relative path"))
        .expect("the folder is made");
    if std::fs::read_to_string(path).is_ok_and(|known| known == text) {
        return;
    }
    std::fs::write(path, text).expect("the file is written");
}
