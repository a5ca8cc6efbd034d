//! Runs the real command line in a folder of its own.

#![allow(dead_code)]

use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub struct Desk(pub TempDir);

pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Desk {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) -> &Self {
        fs::write(self.0.path().join(name), text).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// The arguments are split at spaces.
    pub fn run(&self, arguments: &str) -> Ran {
        let mut command = Command::new(env!("CARGO_BIN_EXE_panelseq"));
        let done = command
            .args(arguments.split_whitespace())
            .current_dir(&self.0)
            .env("PANELSEQ_CONFIG_DIR", self.0.path())
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran { code: done.status.code().unwrap(), out: text(done.stdout), err: text(done.stderr) }
    }

    pub fn check(&self, arguments: &str) -> Checked {
        let ran = self.run(&format!("check {arguments} --json"));
        assert_ne!(ran.code, 2, "{}", ran.err);
        Checked(serde_json::from_str(&ran.out).unwrap())
    }
}

pub struct Checked(pub Value);

impl Checked {
    pub fn verdict(&self) -> &str {
        self.0["verdict"].as_str().unwrap()
    }

    pub fn result(&self, id: &str, cycle: usize) -> &Value {
        let results = self.0["results"].as_array().unwrap();
        results
            .iter()
            .find(|result| result["id"] == id && result["cycle"] == cycle)
            .unwrap_or_else(|| panic!("no {id} in cycle {cycle}"))
    }

    pub fn cycles(&self) -> usize {
        self.0["cycles"].as_array().unwrap().len()
    }

    #[track_caller]
    pub fn expect(&self, id: &str, cycle: usize, status: &str) -> &Self {
        assert_eq!(self.result(id, cycle)["status"], status, "{:#}", self.result(id, cycle));
        self
    }

    #[track_caller]
    pub fn warns(&self, words: &str) -> &Self {
        assert!(self.0["warnings"].to_string().contains(words), "no {words:?} in {}", self.0["warnings"]);
        self
    }

    /// Whether the reported range holds the true value.
    pub fn holds(&self, id: &str, cycle: usize, truth: f64) -> bool {
        let side = |name: &str| self.result(id, cycle)[name].as_f64();
        side("low_ms").is_none_or(|low| low <= truth + 1e-6) && side("high_ms").is_none_or(|high| truth - 1e-6 <= high)
    }
}
