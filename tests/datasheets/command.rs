//! `panelseq import`, run as a user runs it.

use serde_json::{Value, json};

use crate::maker::{Canvas, cells, headed, pdf, pdf_with, whole_sheet};
use crate::program::Desk;

#[test]
fn a_pdf_becomes_a_panel_that_cites_it_and_works_without_it() {
    let desk = Desk::new();
    let ran = desk.write("sheet.pdf", pdf(&whole_sheet(5))).run("import sheet.pdf -o panel.ron --json");
    let read: Value = serde_json::from_str(&ran.out).unwrap();
    assert_eq!((ran.code, &read["page"], &read["warnings"]), (0, &json!(4), &json!([])));
    assert_eq!((&read["signals"][0]["name"], &read["signals"][0]["role"]), (&json!("VCC"), &json!("Supply")));
    let row = ["id", "min_ms", "max_ms", "from", "to", "guessed"].map(|field| read["parameters"][3][field].clone());
    assert_eq!(json!(row), json!(["T4", 650.0, null, "VCC fall 10%", "next VCC rise 10%", false]));

    std::fs::remove_file(desk.0.path().join("sheet.pdf")).unwrap();
    let panel: Value = serde_json::from_str(&desk.run("panels panel.ron --json").out).unwrap();
    assert_eq!(panel["datasheet"], json!({ "file": "sheet.pdf", "sha256": read["sha256"], "page": 4 }));
    assert!(panel["parameters"].as_array().unwrap().iter().all(|row| row["evidence"] == "proposed"));
    assert_eq!(desk.run("plan --panel panel.ron -o plan.ron").code, 0);
    assert!(desk.run("check plan.ron").out.contains("nobody has confirmed"));
}

#[test]
fn open_and_guessed_rows_are_notes_of_the_written_panel() {
    let mut page = headed("4.2 Power sequence");
    let rows = "Item|What|Min|Max\nT1|VDD rise time|1|9\nT2||200 ms|-";
    page.table(40.0, 100.0, &[40.0, 90.0, 50.0, 50.0], &cells(rows), true);
    let desk = Desk::new();
    let ran = desk.write("sheet.pdf", pdf(&[page])).run("import sheet.pdf -o mine.ron");
    assert!(ran.err.contains("does not check them: T2"), "{}", ran.err);
    let panel = desk.read("mine.ron");
    assert!(
        panel.contains("T2 of the datasheet must be at least 200 ms") && panel.contains("T1 may be misread"),
        "{panel}"
    );
}

#[test]
fn an_edp_link_waits_for_hpd_even_if_no_row_says_so() {
    let mut page = headed("4.2 Power sequence");
    let rows = "Item|What|Min|Max\nT1|VDD to HPD high|0|200 ms\nT2|Valid video to backlight on|50 ms|-";
    page.table(40.0, 100.0, &[40.0, 150.0, 50.0, 50.0], &cells(rows), true);
    let desk = Desk::new();
    assert_eq!(desk.write("sheet.pdf", pdf(&[page])).run("import sheet.pdf -o mine.ron").code, 0);
    assert!(
        desk.read("mine.ron").contains(r#"from: "HPD on", to: "VIDEO on", min: "in order""#),
        "{}",
        desk.read("mine.ron")
    );
}

#[test]
fn limits_in_a_picture_give_no_rows_and_no_file() {
    let desk = Desk::new();
    for (mut page, number) in [(Canvas::default(), json!(null)), (headed("4.2 Power sequence"), json!(1))] {
        page.scan();
        let ran = desk.write("scan.pdf", pdf(&[page])).run("import scan.pdf -o panel.ron --json");
        let read: Value = serde_json::from_str(&ran.out).unwrap();
        assert_eq!((ran.code, &read["page"], &read["parameters"]), (3, &number, &json!([])));
        assert!(read["warnings"].to_string().contains("type the limits"));
        assert!(!desk.0.path().join("panel.ron").exists());
    }
}

#[test]
fn a_file_that_cannot_be_read_is_named_with_the_cause() {
    let hash = "00".repeat(32);
    let lock = format!("<< /Filter /Standard /V 1 /R 2 /P -4 /O <{hash}> /U <{hash}> >>");
    let locked = pdf_with(&whole_sheet(4), "", &[lock], "/Encrypt 3 0 R /ID [<01> <01>]");
    let desk = Desk::new();
    for (bytes, options, cause) in [
        (b"<html>Please log in</html>".to_vec(), "", "is not a PDF"),
        (Vec::new(), "", "is not a PDF"),
        (pdf(&whole_sheet(4))[..40].to_vec(), "", "is damaged"),
        (locked, "", "needs a password"),
        (pdf(&vec![Canvas::default(); 1001]), "", "has 1001 pages, and the limit is 1000"),
        (pdf(&whole_sheet(4)), "--page 5", "has no page 5; its pages are 1 to 4"),
        (pdf(&whole_sheet(4)), "--page 0", "has no page 0"),
        (pdf(&whole_sheet(4)), "-o bad.pdf", "bad.pdf"),
    ] {
        let ran = desk.write("bad.pdf", &bytes).run(&format!("import bad.pdf {options}"));
        assert!(ran.code == 2 && ran.err.contains("bad.pdf") && ran.err.contains(cause), "{cause}: {}", ran.err);
        assert_eq!(std::fs::read(desk.0.path().join("bad.pdf")).unwrap(), bytes);
    }
    let huge = std::fs::File::options().write(true).open(desk.0.path().join("bad.pdf")).unwrap();
    huge.set_len(100_000_001).unwrap();
    assert!(desk.run("import bad.pdf").err.contains("larger than 100 MB"));
}
