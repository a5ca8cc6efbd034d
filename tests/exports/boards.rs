//! Boards' configurations through the real program: exports that are read back, and a fix that is pasted.

use panelseq::internals::panel::Role;
use serde_json::Value;

use super::{Folder, plan_of, told, usual_plans};

const BOARD: &str = r#"/dts-v1/;
/ {
    gpio: gpio { gpio-controller; #gpio-cells = <2>; };
    vdd: regulator { compatible = "regulator-fixed"; gpio = <&gpio 1 0>; };
    light: backlight { compatible = "gpio-backlight"; gpios = <&gpio 2 0>; };
    panel { compatible = "simple-panel"; power-supply = <&vdd>; backlight = <&light>; prepare-delay-ms = <100>; };
};
"#;

fn ids_with(report: &Value, status: &str) -> Vec<String> {
    let results = report["results"].as_array().unwrap().iter().filter(|result| result["status"] == status);
    results.map(|result| result["id"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_fix_that_is_pasted_at_the_end_of_the_source_mends_the_board() {
    let folder = Folder::new();
    folder.write("board.dts", BOARD);
    let Some(_) = folder.tool("dtc -o board.dtb board.dts") else { return };
    let report = folder.check("--panel b154sw02-v3 board.dtb --report board.html");
    assert_eq!(ids_with(&report, "fail"), ["T2", "T4", "T5", "T6"]);
    assert!(folder.read("board.html").contains("prepare-delay-ms is 100 ms"));

    folder.write("board.dts", BOARD.to_owned() + report["board"]["fix"]["lines"].as_str().unwrap());
    folder.tool("dtc -o board.dtb board.dts");
    let mended = folder.check("--panel b154sw02-v3 board.dtb");
    assert_eq!(
        (&mended["verdict"], ids_with(&mended, "unmeasured")),
        (&"unmeasured".into(), vec!["T1".into(), "T7".into()])
    );
    assert!(told(&folder.panelseq("check --panel b154sw02-v3 board.dts")).contains("Compile it first"));
}

/// Whatever an export does not caution against must not fail when the same file is judged.
#[test]
fn no_export_fails_a_row_that_its_cautions_do_not_name() {
    for plan in usual_plans()
        .filter(|plan| plan.panel().signal_with(Role::Video).is_some() && plan.panel().commands().count() == 0)
    {
        let folder = Folder::with(&plan);
        for format in ["coreboot", "rockchip", "devicetree"] {
            let cautions = told(&folder.panelseq(&format!("export plan.ron --format {format} -o out.txt")));
            if cautions.contains("No generic driver of Linux can run") {
                continue;
            }
            let file = if format == "coreboot" { "out.txt" } else { "out.dtbo" };
            if format != "coreboot" && folder.tool("dtc -@ -I dts -O dtb -o out.dtbo out.txt").is_none() {
                return;
            }
            let report = folder.check(&format!("plan.ron {file}"));
            assert!(!report["warnings"].to_string().contains("does not probe"), "{}: {report:#}", plan.panel().id);
            for id in [ids_with(&report, "fail"), ids_with(&report, "marginal")].concat() {
                assert!(
                    cautions.contains(&format!(" {id} ")),
                    "{id} of {} as {format}: {cautions}\n{report:#}",
                    plan.panel().id
                );
            }
            std::fs::remove_file(folder.0.path().join("out.txt")).unwrap();
        }
    }
}

#[test]
fn a_capture_that_passes_does_not_hide_a_configuration_that_fails() {
    let folder = Folder::with(&plan_of("b154sw02-v3", &[]));
    folder.export("vcd", "capture.vcd");
    let settings = folder.export("coreboot", "devicetree.cb");
    let agreeing = folder.check("plan.ron devicetree.cb capture.vcd");
    assert_eq!((&agreeing["verdict"], &agreeing["board"]["verdict"]), (&"pass".into(), &"unmeasured".into()));

    folder.write("devicetree.cb", settings.replace(".backlight_on_delay_ms  = 220", ".backlight_on_delay_ms = 20"));
    let done = folder.panelseq("check plan.ron devicetree.cb capture.vcd --json");
    let report: Value = serde_json::from_slice(&done.stdout).unwrap();
    assert_eq!((done.status.code(), ids_with(&report, "fail")), (Some(1), vec!["configuration".into()]));
    assert!(report["board"]["differs"].as_array().unwrap().contains(&"T5".into()));
}
