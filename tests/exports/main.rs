//! Exports and reports, through the real program and the tools that users give them to.

mod boards;
mod hostile;
mod plans;
mod reports;
mod snapshots;

use std::fs;
use std::io::{ErrorKind, Write};
use std::process::{Command, Output};

use panelseq::internals::panel::library::Library;
use panelseq::internals::plan::Plan;
use serde_json::Value;
use tempfile::TempDir;

/// A scratch folder in which programs run.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With the plan saved as `plan.ron`.
    fn with(plan: &Plan) -> Self {
        let folder = Self::new();
        folder.write("plan.ron", plan.to_ron());
        folder
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn has(&self, name: &str) -> bool {
        self.0.path().join(name).exists()
    }

    fn panelseq(&self, words: &str) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_panelseq"));
        command.args(words.split(' ')).current_dir(&self.0).env("PANELSEQ_CONFIG_DIR", self.0.path()).output().unwrap()
    }

    fn export(&self, format: &str, file: &str) -> String {
        let done = self.panelseq(&format!("export plan.ron --format {format} -o {file}"));
        assert!(done.status.success(), "{format}: {}", told(&done));
        self.read(file)
    }

    fn check(&self, files: &str) -> Value {
        let done = self.panelseq(&format!("check {files} --json"));
        serde_json::from_slice(&done.stdout).unwrap_or_else(|_| panic!("{}", told(&done)))
    }

    /// Runs another program, which must succeed without a warning. Where it is not installed, this says so and
    /// gives `None`; in CI it fails.
    fn tool(&self, words: &str) -> Option<String> {
        let (program, arguments) = words.split_once(' ').unwrap();
        match Command::new(program).args(arguments.split(' ')).current_dir(&self.0).output() {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                assert!(std::env::var_os("CI").is_none(), "{program} is not installed, and CI must not skip a test");
                // The test harness hides what `eprintln!` writes in a test that passes.
                let test = std::thread::current().name().unwrap_or_default().to_owned();
                let notice = format!("SKIPPED {test}: {program} is not installed\n");
                std::io::stderr().write_all(notice.as_bytes()).unwrap();
                None
            }
            done => {
                let done = done.unwrap();
                assert!(done.status.success() && done.stderr.is_empty(), "{words}: {}", told(&done));
                Some(String::from_utf8(done.stdout).unwrap())
            }
        }
    }

    /// What a program that was built here prints.
    fn built(&self, name: &str) -> String {
        let done = Command::new(self.0.path().join(name)).output().unwrap();
        assert!(done.status.success(), "{name}: {}", told(&done));
        String::from_utf8(done.stdout).unwrap()
    }
}

fn told(done: &Output) -> String {
    String::from_utf8_lossy(&done.stderr).into_owned()
}

fn usual_plans() -> impl Iterator<Item = Plan> {
    Library::built_in().entries.into_iter().map(|entry| Plan::new(entry.panel).unwrap())
}

fn plan_of(panel: &str, values: &[(&str, &str)]) -> Plan {
    let plan = Plan::new(Library::built_in().find(panel).unwrap()).unwrap();
    let value = |(id, time): &(&str, &str)| (plan.panel().parameter_named(id).unwrap(), time.parse().unwrap());
    plan.with_values(&values.iter().map(value).collect::<Vec<_>>()).unwrap()
}

const CC: &str = "cc -std=c99 -pedantic -Wall -Wextra -Werror";
