//! No output replaces an input or a file of another kind, and a bench is never half used.

use crate::board::{GOOD, PANEL};
use crate::program::Desk;
use crate::{named, scope_csv, slow_pwm};

const FORMATS: [&str; 11] =
    ["c", "rust", "linux", "devicetree", "rockchip", "coreboot", "svg", "html", "vcd", "json", "csv"];

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("v.csv", scope_csv(&slow_pwm(&[GOOD]), &named(&[0, 1]), |_, _, volts| volts));
    desk.write("panel.ron", desk.run(&format!("panels {PANEL} --ron")).out)
        .write("main.c", "int main(void) { return 0; }\n");
    desk.run(&format!("plan --panel {PANEL} -o plan.ron"));
    desk.run(&format!("check --panel {PANEL} v.csv --save-bench bench.ron"));
    desk
}

#[test]
fn no_command_replaces_an_input_or_a_file_of_another_kind() {
    let desk = desk();
    for (command, may_replace) in [
        ("check --panel panel.ron v.csv --save-bench", "bench.ron"),
        ("plan --panel panel.ron -o", "plan.ron"),
        ("export plan.ron --format csv -o", ""),
        ("export plan.ron --format linux -o", ""),
    ] {
        for name in ["v.csv", "panel.ron", "plan.ron", "bench.ron", "main.c"] {
            let (before, ran) = (desk.read(name), desk.run(&format!("{command} {name}")));
            if name == may_replace {
                assert_ne!(ran.code, 2, "{command} {name}: {}", ran.err);
            } else {
                assert!(ran.code == 2 && ran.err.contains(name), "{command} {name}: {}", ran.err);
                assert_eq!(desk.read(name), before);
            }
        }
    }
}

#[test]
fn an_export_replaces_an_empty_file_and_its_own_kind_and_no_other_export() {
    let desk = desk();
    let export = |format: &str, name: &str| desk.run(&format!("export plan.ron --format {format} -o {name}")).code;
    for (format, next) in FORMATS.iter().zip(FORMATS.iter().cycle().skip(1)) {
        desk.write(format, "");
        assert_eq!([export(format, format), export(format, format)], [0, 0], "{format}");
        // Both are device tree overlays.
        assert_eq!(export(next, format), if *format == "devicetree" { 0 } else { 2 }, "{next} over {format}");
    }
}

#[test]
fn a_misspelt_signal_in_a_bench_is_an_error_with_its_line() {
    let desk = desk();
    desk.write(
        "b.ron",
        format!("Bench(\n version: 1, panel: \"{PANEL}\",\n probes: [(signal: \"LED_NE\", invert: true)],\n)"),
    );
    let ran = desk.run("check --bench b.ron v.csv");
    assert!(
        ran.code == 2 && ran.err.contains("b.ron, line 3") && ran.err.contains("did you mean `LED_EN`"),
        "{}",
        ran.err
    );
}

#[test]
fn a_bench_whose_panel_is_missing_is_judged_against_another_only_by_name() {
    let desk = desk();
    desk.write("b.ron", "Bench(version: 1, panel: \"gone\")");
    for files in ["v.csv", "plan.ron v.csv"] {
        let ran = desk.run(&format!("check --bench b.ron {files}"));
        assert!(ran.code == 2 && ran.err.contains("b.ron") && ran.err.contains("`gone`"), "{}", ran.err);
    }
    desk.check(&format!("--bench b.ron v.csv --panel {PANEL}")).warns("The bench is for gone");
}
