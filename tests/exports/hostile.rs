//! Names and notes that would be code, markup or formulas if they were not kept as text.

use std::path::Path;
use std::sync::Arc;

use panelseq::internals::panel::{Definition, Panel};
use panelseq::internals::plan::Plan;

use super::{CC, Folder, plan_of};

const WORDS: &str =
    "=1+1 */ BOOM /* \"; }; <boom a='b'> &boom; ]]> $end #9 channels at 1 Hz \u{202e}\u{0} ??/\r#error BOOM\\\n@x\\";

fn hostile_plan() -> Plan {
    let ron = plan_of("b140xw03-v2", &[]).panel().to_ron();
    // Two names that come to one identifier, one that is a keyword, and one with no letter in ASCII.
    let renames =
        [("\"VLED", "\"+a*/\\\"<boom>$end"), ("\"PWM", "\"a boom end"), ("\"LED_EN", "\"self"), ("\"LVDS", "\"映像")];
    let ron = renames.iter().fold(ron, |ron, (old, new)| ron.replace(old, new)).replace("\"T2\"", "\"-T2<boom>*/\"");
    let mut definition: Definition = Panel::from_ron(&ron, Path::new("own.ron")).unwrap().definition().clone();
    for text in [&mut definition.name, &mut definition.maker, &mut definition.source, &mut definition.edges_from] {
        *text = WORDS.to_owned();
    }
    definition.parameters.iter_mut().for_each(|parameter| parameter.meaning = WORDS.to_owned());
    (definition.notes, definition.sums[0].caution) = (vec![WORDS.to_owned()], WORDS.to_owned());
    let mut plan = Plan::new(Arc::new(Panel::new(definition).unwrap())).unwrap();
    (plan.name, plan.notes) = (WORDS.to_owned(), WORDS.to_owned());
    plan
}

/// C with its comments taken out as a compiler would.
fn code_of(text: &str) -> String {
    let spliced = text.replace("??/", "\\").replace("\\\n", "");
    let mut parts = spliced.split("/*");
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |code, part| code + part.split_once("*/").expect("a comment opens inside another").1)
}

#[test]
fn words_stay_inside_comments() {
    let folder = Folder::with(&hostile_plan());
    for (format, file) in
        [("c", "panel.h"), ("linux", "panel.c"), ("devicetree", "panel.dtso"), ("rockchip", "rk.dtso")]
    {
        let text = folder.export(format, file);
        assert!(text.contains("#error BOOM") && !code_of(&text).contains("#error"), "{text}");
    }
    folder.write("use.c", "#include \"panel.h\"\nint main(void) { return PANEL_SIGNAL_A_BOOM_END_2; }\n");
    folder.tool(&format!("{CC} -fsyntax-only use.c"));
    folder.tool("dtc -@ -o panel.dtbo panel.dtso");
    folder.export("rust", "panel.rs");
    folder.tool("rustc --edition=2021 -Dwarnings --crate-type=lib --emit=metadata panel.rs");
    let coreboot = folder.export("coreboot", "panel.cb");
    assert!(coreboot.split(['\r', '\n']).filter(|line| line.contains("BOOM")).all(|line| line.starts_with("# ")));
}

#[test]
fn words_are_neither_markup_nor_formulas_nor_waveforms() {
    let folder = Folder::with(&hostile_plan());
    folder.export("vcd", "plan.vcd");
    // The first channel's name has a $, which a VCD cannot hold.
    let check = "check plan.ron plan.vcd --map +a*/\"<boom>$end=#3 --report r.html --report r.xml --report r.csv";
    let done = folder.panelseq(check);
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stdout));
    for text in
        [folder.export("svg", "p.svg"), folder.export("html", "p.html"), folder.read("r.html"), folder.read("r.xml")]
    {
        assert!(text.contains("&lt;boom"));
        assert!(!["<boom", "&boom", "]]>", "\0", "\u{202e}"].iter().any(|bad| text.contains(bad)), "{text}");
    }
    for text in [folder.export("csv", "p.csv"), folder.read("r.csv")] {
        let rows: Vec<_> = csv::Reader::from_reader(text.as_bytes()).into_records().map(Result::unwrap).collect();
        let mut words = rows.iter().flatten().filter(|cell| cell.parse::<f64>().is_err());
        assert!(words.all(|cell| !cell.trim_start().starts_with(['=', '+', '-', '@'])), "{text}");
        assert!(rows.iter().flatten().any(|cell| cell.starts_with("'=1+1")));
    }
    let json: serde_json::Value = serde_json::from_str(&folder.export("json", "p.json")).unwrap();
    assert_eq!(json["notes"], WORDS);
}
