//! Every built-in panel's exports compile, run and read back.

use std::path::Path;

use panelseq::internals::export::Format;
use panelseq::internals::panel::{Direction, Kind, Level, Role, SignalId};
use panelseq::internals::plan::Plan;
use panelseq::internals::time::Time;
use serde_json::Value;

use super::{CC, Folder, plan_of, told, usual_plans};

/// With slow ramps and so little margin that a delay which forgot a ramp would fail.
fn tight(plan: &Plan) -> Plan {
    let panel = plan.panel();
    let slow = |id| Time::ms(8).min(panel.parameter(id).max.map_or(Time::LIMIT, |max| max.time.scaled(0.8)));
    let ramps = panel.parameter_ids().filter(|id| panel.is_ramp(panel.interval(*id))).map(|id| (id, slow(id)));
    // The foot and the top of a ramp are measured less exactly than its other points.
    let has_ramp_ends = panel.edges().iter().any(|edge| matches!(edge.level, Some(Level::FOOT | Level::TOP)));
    let margin = if has_ramp_ends { Time::ms(1) } else { Time::us(300) };
    plan.with_values(&ramps.collect::<Vec<_>>()).unwrap().fastest(margin).unwrap()
}

/// The board's lines, for `board.c`.
fn lines(plan: &Plan) -> String {
    let panel = plan.panel();
    let line = |id: SignalId| {
        let signal = panel.signal(id);
        let volts = if signal.kind == Kind::Rail { signal.volts.nominal() } else { 0.0 };
        let [rise, fall] = Direction::BOTH.map(|direction| plan.length(panel.ramp(id, direction)).as_ms() * 1e3);
        let by = if signal.role == Role::Output { panel.supply() } else { id };
        let lag =
            |direction| (plan.transition(id, direction).start - plan.transition(by, direction).start).as_ms() * 1e3;
        let ([on, off], by) = (Direction::BOTH.map(|direction| lag(direction).max(0.0)), &panel.signal(by).name);
        let source = match signal.kind {
            Kind::Command => format!("COMMAND_LINE(PANEL_COMMAND_{by})"),
            _ => format!("PANEL_SIGNAL_{by}"),
        };
        format!("{{ \"{}\", {volts}, {}, {rise}, {fall}, {source}, {on}, {off} }},\n", signal.name, signal.active_low)
    };
    panel.switched_signals().chain(panel.commands()).map(line).collect()
}

/// Builds `board.c` with the plan's C export, and writes what a scope would see to `trace.csv`.
fn run_on_simulated_board(plan: &Plan) -> Option<Folder> {
    let folder = Folder::with(plan);
    folder.export("c", "panel_power.h");
    folder.write("board.c", include_str!("board.c"));
    folder.write("lines.inc", lines(plan));
    folder.tool(&format!("{CC} -o board.exe board.c"))?;
    folder.write("trace.csv", folder.built("board.exe"));
    Some(folder)
}

/// The results of a report that are not a pass.
fn doubts(report: &Value) -> Vec<String> {
    let results = report["results"].as_array().unwrap().iter().filter(|result| result["status"] != "pass");
    results.map(|result| format!("{} is {}: {}", result["id"], result["status"], result["reason"])).collect()
}

#[test]
fn the_c_export_runs_on_a_simulated_board_and_its_trace_passes() {
    for usual in usual_plans() {
        // A tight plan allows neither for the slowest frame, by which a capture is judged, nor for a very slow ramp.
        let panel = usual.panel();
        let has_slow_ramp = panel.switchings().any(|edge| usual.transition_of(edge).length() > Time::ms(100));
        let plan = if panel.has_counted_limits() || has_slow_ramp { usual } else { tight(&usual) };
        let Some(folder) = run_on_simulated_board(&plan) else { return };
        let report = folder.check("plan.ron trace.csv");
        assert_eq!(report["verdict"], "pass", "{}: {:#?}", plan.panel().id, doubts(&report));
        assert_eq!(report["cycles"].as_array().unwrap().len(), 2);
    }
}

/// The plan of `tests/stored/panel-2.ron`, which has a reset pulse, commands and an active-low pin.
fn plan_with_commands() -> Plan {
    Plan::from_ron(include_str!("../stored/plan-2.ron"), Path::new("plan-2.ron")).unwrap()
}

/// What the exports of [`plan_with_commands`] do. A command shows as its code, and -1 if it has none.
const STEPS_WITH_COMMANDS: &str = "0=1 31000 1=1 20000 1=0 15000 1=1 20000 <-1> 20000 <17> 135000 2=1 20000 2=0 15000 \
                                   3=1 220000 4=1 4=0 15000 <16> 95000 3=0 15000 1=0 25000 0=0 502775 ";

#[test]
fn the_c_export_sends_commands_through_their_own_callback() {
    let folder = Folder::with(&plan_with_commands());
    folder.export("c", "panel_power.h");
    let main = r#"#include <stdio.h>
        #include "panel_power.h"
        static void set(void *out, enum panel_signal signal, bool on) { fprintf(out, "%d=%d ", signal, on); }
        static void send(void *out, enum panel_command command) { fprintf(out, "<%d> ", panel_command_code(command)); }
        static void delay(void *out, uint32_t us) { fprintf(out, "%lu ", (unsigned long)us); }
        int main(void) { panel_power_on(set, send, delay, stdout); panel_power_off(set, send, delay, stdout); return 0; }
    "#;
    folder.write("main.c", main);
    let Some(_) = folder.tool(&format!("{CC} -o run.exe main.c")) else { return };
    assert_eq!(folder.built("run.exe"), STEPS_WITH_COMMANDS);
}

#[test]
fn the_rust_export_sends_commands_through_their_own_callback() {
    let folder = Folder::with(&plan_with_commands());
    folder.export("rust", "panel.rs");
    let main = r#"mod panel;
    fn main() {
        let set = |signal: panel::Signal, on: bool| print!("{}={} ", signal as u8, u8::from(on));
        let send = |command: panel::Command| print!("<{}> ", command.code().map_or(-1, i32::from));
        let wait = |us| print!("{us} ");
        panel::power_on(set, send, wait);
        panel::power_off(set, send, wait);
    }"#;
    folder.write("main.rs", main);
    let Some(_) = folder.tool("rustc --edition=2021 -Dwarnings -o run.exe main.rs") else { return };
    assert_eq!(folder.built("run.exe"), STEPS_WITH_COMMANDS);
}

#[test]
fn switchings_in_the_wrong_order_are_told_even_if_the_ramp_hides_them() {
    let cautions = |wait| {
        let plan = plan_of("b154pw02-v1", &[("T7", "8ms"), ("T3", wait)]);
        panelseq::internals::export::plan(&plan, Format::C, false).unwrap().cautions
    };
    assert!(cautions("0.75ms")[0].starts_with("VDD is switched off 0.25 ms before LVDS"), "{:?}", cautions("0.75ms"));
    assert_eq!(cautions("1ms"), [""; 0]);
}

#[test]
fn the_rust_export_needs_no_std_and_does_what_the_plan_says() {
    let folder = Folder::with(&plan_of("b154pw02-v1", &[("T1", "8ms"), ("T2", "5ms"), ("T3", "4ms"), ("T7", "8ms")]));
    folder.write("lib.rs", format!("#![no_std]\n{}", folder.export("rust", "panel.rs")));
    let main = "fn main() {
        let (set, wait) = (|signal, on| print!(\"{signal:?}={on} \"), |us| print!(\"{us} \"));
        panel::power_on(set, wait);
        panel::power_off(set, wait);
    }";
    folder.write("main.rs", main);
    let Some(_) = folder.tool("rustc --edition=2021 -Dwarnings --crate-type=rlib --crate-name=panel lib.rs") else {
        return;
    };
    folder.tool("rustc --edition=2021 --extern panel=libpanel.rlib -o run.exe main.rs");
    let expected =
        "Vdd=true 14000 Lvds=true 220000 Backlight=true Backlight=false 220000 Lvds=false 3000 Vdd=false 448000 ";
    assert_eq!(folder.built("run.exe"), expected);
}

#[test]
fn the_vcd_reads_back_as_planned() {
    let odd = [("T1", "0.6123ms"), ("T2", "3.3337ms"), ("T12", "9.077ms"), ("T9", "0.1ms")];
    for plan in usual_plans().chain([plan_of("b156rw01-v3", &odd)]) {
        let folder = Folder::with(&plan);
        folder.export("vcd", "plan.vcd");
        let (planned, measured) = (folder.check("plan.ron"), folder.check("plan.ron plan.vcd"));
        let panel = plan.panel();
        // No command follows the last one within its cycle.
        let has_no_end = |id| panel.ends_at_any_command(id) && panel.edge(panel.interval(id).to).next;
        for id in panel.parameter_ids().filter(|id| !panel.is_inside_panel(*id) && !has_no_end(*id)) {
            let label = &panel.parameter(id).id;
            let [a, b] = [&planned, &measured].map(|report| {
                let result = report["results"].as_array().unwrap().iter().find(|result| result["id"] == **label);
                result.and_then(|result| result["value_ms"].as_f64()).unwrap_or(f64::NAN)
            });
            // A ramp's end is worked out from two of its points, which adds up their rounding.
            let row = panel.parameter(id);
            let is_at_an_end =
                [&row.from, &row.to].iter().any(|edge| matches!(edge.level, Some(Level::FOOT | Level::TOP)));
            assert!(
                (a - b).abs() < if is_at_an_end { 0.01 } else { 0.003 },
                "{}: {label} of {a} ms read back as {b} ms",
                panel.id
            );
        }
        assert_eq!(measured["verdict"], "pass", "{}: {:#?}", panel.id, doubts(&measured));
    }
}

#[test]
fn the_overlays_compile_with_dtc() {
    for plan in usual_plans() {
        let folder = Folder::with(&plan);
        for format in ["devicetree", "rockchip"] {
            folder.export(format, &format!("{format}.dtso"));
            let Some(_) = folder.tool(&format!("dtc -@ -o {format}.dtbo {format}.dtso")) else { return };
            assert!(folder.has(&format!("{format}.dtbo")));
        }
    }
}

#[test]
fn every_format_of_every_panel_is_written_the_same_twice() {
    for plan in usual_plans() {
        let folder = Folder::with(&plan);
        for format in Format::ALL {
            let in_process = panelseq::internals::export::plan(&plan, format, false).unwrap();
            let printed = folder.panelseq(&format!("export plan.ron --format {} -o -", format.name()));
            assert_eq!(String::from_utf8_lossy(&printed.stdout), in_process.text);
            assert_eq!(
                told(&printed),
                String::from_iter(in_process.cautions.iter().map(|c| format!("caution: {c}\n")))
            );
        }
    }
}

#[test]
fn a_failing_plan_is_refused_unless_forced_and_then_says_so_first() {
    let folder = Folder::with(&plan_of("b140xw03-v2", &[("T4", "100ms")]));
    for format in Format::ALL.map(Format::name) {
        let refused = folder.panelseq(&format!("export plan.ron --format {format} -o {format}"));
        assert_eq!(refused.status.code(), Some(1));
        assert!(told(&refused).contains("T4 is 100 ms") && !folder.has(format));
        let forced = folder.panelseq(&format!("export plan.ron --format {format} -o {format} --force"));
        assert!(forced.status.success() && told(&forced).contains("T4 is 100 ms"));
        let text = folder.read(format);
        let body = text.split_once("<body>").map_or(&*text, |(_, body)| body);
        assert!(body.lines().take(8).any(|line| line.contains("FAILS ITS DATASHEET")), "{format}");
    }
    assert!(folder.read("c").contains("  50375u }"), "the failing wait is exported as it was planned");
}

#[test]
fn a_plan_that_its_tolerances_can_break_is_refused() {
    let mut plan = plan_of("b154sw02-v3", &[("T2", "45ms")]);
    plan.tolerance.late = Time::ms(10);
    let refusal = panelseq::internals::export::plan(&plan, Format::C, false).unwrap_err();
    assert!(refusal.reasons[0].contains("T2") && refusal.reasons[0].contains("tolerances"), "{refusal:?}");
}

#[test]
fn an_export_does_not_replace_its_plan() {
    let plan = plan_of("b154sw02-v3", &[]);
    let folder = Folder::with(&plan);
    assert_eq!(folder.panelseq("export plan.ron --format c -o ./plan.ron").status.code(), Some(2));
    assert_eq!(folder.read("plan.ron"), plan.to_ron());
}
