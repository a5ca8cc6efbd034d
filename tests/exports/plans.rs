//! Every built-in panel's exports compile, run and read back.

use panelseq::internals::export::Format;
use panelseq::internals::panel::{Direction, Kind, Role, SignalId};
use panelseq::internals::plan::Plan;
use panelseq::internals::time::Time;

use super::{CC, Folder, plan_of, told, usual_plans};

/// With slow ramps and so little margin that a delay which forgot a ramp would fail.
fn tight(plan: &Plan) -> Plan {
    let panel = plan.panel();
    let ramps = panel.parameter_ids().filter(|id| panel.is_ramp(panel.interval(*id))).map(|id| (id, Time::ms(8)));
    plan.with_values(&ramps.collect::<Vec<_>>()).unwrap().fastest(Time::us(300)).unwrap()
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
        format!("{{ \"{}\", {volts}, {rise}, {fall}, PANEL_SIGNAL_{by}, {on}, {off} }},\n", signal.name)
    };
    panel.signal_ids().map(line).collect()
}

#[test]
fn the_c_export_runs_on_a_simulated_board_and_its_trace_passes() {
    for plan in usual_plans().map(|plan| tight(&plan)) {
        let folder = Folder::with(&plan);
        folder.export("c", "panel_power.h");
        folder.write("board.c", include_str!("board.c"));
        folder.write("lines.inc", lines(&plan));
        let Some(_) = folder.tool(&format!("{CC} -o board.exe board.c")) else { return };
        folder.write("trace.csv", folder.built("board.exe"));
        let report = folder.check("plan.ron trace.csv");
        assert_eq!(report["verdict"], "pass", "{}: {report:#}", plan.panel().id);
        assert_eq!(report["cycles"].as_array().unwrap().len(), 2);
    }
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
        for at in 0..plan.panel().parameters.len() {
            let [a, b] = [&planned, &measured].map(|report| report["results"][at]["value_ms"].as_f64().unwrap());
            assert!((a - b).abs() < 0.003, "{}: {a} read back as {}", plan.panel().id, measured["results"][at]);
        }
        assert_eq!(measured["verdict"], "pass", "{}: {measured:#}", plan.panel().id);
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
