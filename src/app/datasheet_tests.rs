//! The side-by-side view, driven as a user would drive it.

#[path = "../../tests/datasheets/maker.rs"]
mod maker;

use std::fs;

use eframe::egui::Key;
use egui_kittest::kittest::Queryable;
use tempfile::TempDir;

use self::maker::Canvas;
use super::action::{DatasheetAction, PdfUse};
use super::tests::{Window, click, type_into, wait_until, window};
use super::{Action, App};
use crate::datasheet::draft::Draft;
use crate::panel::Evidence;
use crate::panel::library::{Library, built_in};

fn with_pdf(folder: &TempDir, pages: &[Canvas], purpose: PdfUse) -> Window {
    let (path, mut window) = (folder.path().join("sheet.pdf"), window(folder.path()));
    fs::write(&path, maker::pdf(pages)).unwrap();
    window.state_mut().apply(match purpose {
        PdfUse::NewPanel => Action::Open(vec![path]),
        other => Action::Datasheet(DatasheetAction::Open(path, other)),
    });
    wait_until(&mut window, |app| app.state.datasheet_in_front().is_some());
    window
}

fn press(window: &mut Window, key: Key) {
    window.key_press(key);
    window.run_steps(4);
}

fn draft(app: &App) -> &Draft {
    app.state.editing.as_ref().unwrap().draft()
}

#[test]
fn only_rows_that_were_confirmed_or_corrected_are_saved_as_own() {
    let folder = TempDir::new().unwrap();
    let mut window = with_pdf(&folder, &maker::whole_sheet(4), PdfUse::NewPanel);
    window.get_by_label("Page 4 of the datasheet");
    window.get_by_label("0 of 9 rows confirmed");
    press(&mut window, Key::Enter);
    window.get_by_label("Row T1, confirmed");
    window.get_by_label("The table's line for T2");
    press(&mut window, Key::ArrowRight);
    click(&mut window, "LVDS off");
    click(&mut window, "VCC fall 10%");
    press(&mut window, Key::Enter);
    window.get_by_label("Min of T4");
    click(&mut window, "Save to my library");

    let saved = Library::load_from(Some(folder.path())).find("xd101ab07-v2").unwrap();
    let own = saved.parameters.iter().filter(|row| row.evidence == Evidence::Own);
    assert_eq!(
        own.map(|row| row.in_words()).collect::<Vec<_>>(),
        ["VCC rise 10% to VCC rise 90%", "LVDS off to VCC fall 10%"]
    );
    let cited = saved.datasheet.as_ref().unwrap();
    assert_eq!((cited.file.as_str(), cited.page), ("sheet.pdf", Some(4)));
}

#[test]
fn the_limits_of_a_scan_are_typed_beside_its_page() {
    let folder = TempDir::new().unwrap();
    let mut window = with_pdf(&folder, &[Canvas::default(), Canvas::default().scan().clone()], PdfUse::NewPanel);
    press(&mut window, Key::PageDown);
    wait_until(&mut window, |app| {
        app.state.datasheet_in_front().unwrap().1.page(2).is_some_and(|page| page.picture.is_ok())
    });
    click(&mut window, "7 rows, T4 is the off time");
    type_into(&mut window, "Max of T1", "15");
    assert_eq!(draft(window.state()).definition.parameters[0].evidence, Evidence::Inferred);
    press(&mut window, Key::Enter);
    let panel = &draft(window.state()).definition;
    assert_eq!((panel.parameters[0].max, panel.parameters[0].evidence), ("15ms".parse().ok(), Evidence::Own));
    assert_eq!(panel.datasheet.as_ref().unwrap().page, Some(2));
}

#[test]
fn a_built_in_panel_is_held_against_the_users_pdf() {
    let mut page = maker::headed("6.5 Power sequence");
    page.table(40.0, 100.0, &[60.0; 4], &maker::cells("Item|Min|Max|Unit\nT1|0.7|10|ms\nT20|5|-|ms"), true);
    let folder = TempDir::new().unwrap();
    let mut window = with_pdf(&folder, &[page], PdfUse::Confirm(built_in("b156rw01-v3")));
    window.get_by_label("Row T1, check closely");
    window.get_by_label("The PDF also has T20.");
    click(&mut window, "Take the PDF's limits");
    press(&mut window, Key::Enter);
    click(&mut window, "Save to my library");
    let saved = Library::load_from(Some(folder.path())).find("b156rw01-v3").unwrap();
    assert_eq!((saved.parameters[0].min, saved.parameters[0].evidence), ("0.7ms".parse().ok(), Evidence::Own));
    assert_eq!(saved.parameters[1..], built_in("b156rw01-v3").parameters[1..]);
}

#[test]
fn neither_a_damaged_pdf_nor_another_one_loses_the_draft() {
    let folder = TempDir::new().unwrap();
    let mut window = with_pdf(&folder, &maker::whole_sheet(4), PdfUse::NewPanel);
    press(&mut window, Key::Enter);
    let before = draft(window.state()).clone();
    let path = folder.path().join("other.pdf");
    for (bytes, told) in [
        (b"%PDF-1.4 and no more".to_vec(), "is damaged"),
        (maker::pdf(&[Canvas::default()]), "Discard the edited panel?"),
    ] {
        fs::write(&path, bytes).unwrap();
        window.state_mut().apply(Action::Open(vec![path.clone()]));
        wait_until(&mut window, |app| !app.dialogs.is_empty());
        window.get_by_label_contains(told);
        press(&mut window, Key::Escape);
        assert_eq!(*draft(window.state()), before);
    }
}
