//! Reports on captures, from `check --report`.

use std::fs::File;
use std::time::SystemTime;

use panelseq::internals::capture::{self, CaptureFile, Progress};
use panelseq::internals::export::{Record, ReportFormat};
use panelseq::internals::measure::Bench;
use panelseq::internals::verify::{self, Verification};
use serde_json::Value;

use super::{Folder, plan_of, told};

/// Two cycles on a logic analyzer. In the second, the backlight comes on `second_ms` after the video.
fn logic_capture(second_ms: u32) -> String {
    let cycle = |start: u32, wait: u32| {
        let rows = [(0, "1,0,0"), (25, "1,1,0"), (25 + wait, "1,1,1"), (400, "1,1,0"), (630, "1,0,0"), (655, "0,0,0")];
        rows.map(|(ms, levels)| format!("{:.6},{levels}\n", f64::from(start + ms) / 1e3)).concat()
    };
    format!(
        "Time [s],VDD,LVDS,BACKLIGHT\n0.000000,0,0,0\n{}{}3.000000,0,0,0\n",
        cycle(100, 230),
        cycle(1400, second_ms)
    )
}

fn reported(second_ms: u32, options: &str) -> (Folder, Option<i32>) {
    let folder = Folder::new();
    folder.write("bench.csv", logic_capture(second_ms));
    let reports = "--report r.html --report r.csv --report r.xml --report r.json";
    let done = folder.panelseq(format!("check --panel b154sw02-v3 bench.csv {reports} {options}").trim());
    (folder, done.status.code())
}

fn case<'a>(junit: &'a str, name: &str) -> &'a str {
    junit.split_once(&format!("name=\"{name}\">")).unwrap().1.split_once("</testcase>").unwrap().0
}

#[test]
fn a_report_holds_the_verdict_the_worst_cycle_and_the_hash() {
    let (folder, exit) = reported(150, "");
    assert_eq!(exit, Some(1));
    let json: Value = serde_json::from_str(&folder.read("r.json")).unwrap();
    assert_eq!((&json["verdict"], &json["worst_cycle"]), (&"fail".into(), &2.into()));
    assert_eq!(json["files"][0]["bytes"], logic_capture(150).len());
    // From sha256sum.
    let hash = "07f99a2d236239a725a34c2ea365d1dbfe9dcd47f16b071b9941e09e4bfe9997";
    for name in ["r.html", "r.csv", "r.xml", "r.json"] {
        let text = folder.read(name);
        for part in [hash, "bench.csv", "sibling", "150 ms"] {
            assert!(text.contains(part), "{name} lacks {part}");
        }
    }
    let html = folder.read("r.html");
    for part in [">FAIL<", "Waveforms of cycle 2", "= 150 ms FAIL", "Spread over 2 cycles", "Assumptions", "Signature"]
    {
        assert!(html.contains(part), "the page lacks {part}");
    }
    assert!(!["src=", "href=", "<script", "@import"].iter().any(|outside| html.contains(outside)));
    let csv = folder.read("r.csv");
    assert!(
        csv.contains("\"parameter\",\"T5\",2,\"fail\",\"Video on to backlight on\",\"ms\",200,150,,-50.00"),
        "{csv}"
    );
}

#[test]
fn in_junit_only_a_pass_or_an_allowed_status_passes() {
    let (folder, exit) = reported(230, "");
    let junit = folder.read("r.xml");
    assert_eq!(exit, Some(3));
    assert!(case(&junit, "T1").contains("<failure type=\"unmeasured\"") && !case(&junit, "T5").contains("<failure"));
    assert!(
        junit.contains(&format!("failures=\"{}\"", junit.matches("<failure").count())) && !junit.contains("<skipped")
    );

    let (folder, exit) = reported(230, "--allow unmeasured");
    let junit = folder.read("r.xml");
    assert_eq!((exit, junit.contains("<failure")), (Some(0), false));
    assert!(case(&junit, "T1").contains("unmeasured (allowed)"));
    assert!(folder.read("r.html").contains(">UNMEASURED<"));

    let (folder, exit) = reported(150, "--allow unmeasured,marginal,waived");
    assert_eq!((exit, folder.read("r.xml").matches("<failure").count()), (Some(1), 1));
}

#[test]
fn a_report_needs_a_known_extension_and_a_file_of_its_own() {
    let folder = Folder::with(&plan_of("b154sw02-v3", &[]));
    folder.write("bench.csv", logic_capture(230));
    folder.write("other.csv", logic_capture(230));
    for (words, cause) in [
        ("bench.csv --report r.pdf", ".html"),
        ("bench.csv --report bench.csv", "being read"),
        ("bench.csv --report nowhere/r.html", "cannot be written"),
        ("--report r.html", "panelseq export"),
        ("--report bench.csv other.csv", "may be a capture"),
    ] {
        let done = folder.panelseq(&format!("check plan.ron {words}"));
        assert!(done.status.code() == Some(2) && told(&done).contains(cause), "{words}: {}", told(&done));
    }
    assert_eq!(folder.read("bench.csv"), logic_capture(230));
    let twice = [(); 2].map(|()| folder.panelseq("check plan.ron bench.csv --report r.csv").status.code());
    assert_eq!(twice, [Some(3); 2], "an earlier report is replaced");
}

#[test]
fn a_file_that_changed_after_it_was_judged_is_not_hashed() {
    let (folder, plan) = (Folder::new(), plan_of("b154sw02-v3", &[]));
    folder.write("bench.csv", logic_capture(230));
    let path = folder.0.path().join("bench.csv");
    File::options().write(true).open(&path).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    let capture = capture::read(&[CaptureFile { path, options: Default::default() }], &Progress::default()).unwrap();
    let bench = Bench::default();
    let recordings = verify::recordings(plan.panel(), &capture, &bench).unwrap();
    let verification = Verification::new(plan.panel(), &capture, &recordings, &bench, &[]).unwrap();
    let write = || Record::of_captures(plan.panel(), &capture, &verification).map(|it| it.write(ReportFormat::Html));
    assert!(write().is_ok());
    folder.write("bench.csv", logic_capture(150));
    assert!(write().unwrap_err().cause.contains("has changed"));
}
