//! Timing whole processes.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

/// A command is run until it has had this many seconds, or this many runs.
const PATIENCE: f64 = 4.0;
const MOST_RUNS: usize = 15;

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

/// The cost of a command that must end with `status`. A word `<FILE` gives its standard input.
pub fn cost(line: &str, status: i32) -> Cost {
    let (inputs, words): (Vec<&str>, Vec<&str>) =
        line.split(' ').partition(|word| word.starts_with('<'));
    let run = |words: &[&str]| {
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
    };
    let mut times = vec![run(&[&["time", "-q", "-f", "%M", "-o", "peak"], &words[..]].concat())];
    while times.len() < MOST_RUNS && times.iter().sum::<f64>() < PATIENCE {
        times.push(run(&words));
    }
    let kilobytes: f64 =
        std::fs::read_to_string("peak").expect("GNU time wrote").trim().parse().expect("a number");
    Cost {
        seconds: times.into_iter().fold(f64::MAX, f64::min),
        megabytes: kilobytes * 1024.0 / 1e6,
    }
}

pub fn write(path: &str, text: &str) {
    std::fs::create_dir_all(Path::new(path).parent().expect("a relative path"))
        .expect("the folder is made");
    if std::fs::read_to_string(path).is_ok_and(|known| known == text) {
        return;
    }
    std::fs::write(path, text).expect("the file is written");
}
