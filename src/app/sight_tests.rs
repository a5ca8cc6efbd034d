//! What must be in sight: min/max windows, stripes, and the ways to start, also at 200 %.

use std::sync::Arc;

use eframe::egui::{Rect, vec2};
use egui_kittest::kittest::Queryable;
use tempfile::TempDir;

use super::tests::{Window, choose_panel, click, open_example, window};
use super::{Action, Tab};
use crate::panel::{Order, Panel, Stripes};

/// A screen of 1280x720 then has half as many points each way.
fn zoom_to_200_percent(window: &mut Window) {
    window.set_size(vec2(640.0, 360.0));
    window.run_steps(4);
}

fn point_at(window: &mut Window, label: &str) {
    window.get_by_label(label).hover();
    window.run_steps(4);
}

#[test]
fn pointing_at_a_row_or_an_edge_shows_its_limits_on_each_side_of_the_edge() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    window.get_by_label_contains("Min/max window");
    assert!(window.query_by_label("T2 min 0 ms").is_none());
    for pointed in ["T2: pass", "LVDS on"] {
        point_at(&mut window, pointed);
        let [min, edge, max] = ["T2 min 0 ms", "LVDS on", "T2 max 50 ms"].map(|it| window.get_by_label(it).rect());
        assert!(min.right() < edge.center().x && edge.center().x < max.left(), "{pointed}");
    }
    open_example(&mut window, "Good");
    point_at(&mut window, "T10: pass");
    window.get_by_label("T10 min 200 ms");
}

#[test]
fn every_lane_of_every_built_in_panel_is_in_sight() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    for entry in window.state().state.library.entries.clone() {
        window.state_mut().apply(Action::ChoosePanel(entry.panel.clone()));
        window.run_steps(3);
        let legend = window.get_by_label_contains("Min/max window").rect();
        let lowest = window.get_all_by_label_contains("Lane ").map(|lane| lane.rect().bottom()).fold(0.0, f32::max);
        assert!(lowest < legend.top() - 20.0, "{}: {lowest}", entry.panel.id);
    }
}

#[test]
fn the_loupe_is_there_from_the_start_and_follows_the_panels_layout() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    click(&mut window, "Pixels");
    window.get_by_label_contains("R G B from the left, columns 1 to 1600, lines 1 to 900");

    let mut definition = window.state().state.panel().definition().clone();
    let pixels = definition.pixels.as_mut().unwrap();
    (pixels.order, pixels.stripes) = (Order::Bgr, Stripes::Horizontal);
    window.state_mut().apply(Action::ChoosePanel(Arc::new(Panel::new(definition).unwrap())));
    window.run_steps(3);
    window.get_by_label_contains("B G R from the top");
}

#[test]
fn at_200_percent_the_fallback_the_examples_and_every_tab_are_in_reach() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    zoom_to_200_percent(&mut window);
    let status_bar = window.get_by_label("Examples").rect();
    let above_status_bar = Rect::from_min_size(Default::default(), vec2(640.0, status_bar.top()));
    assert!(above_status_bar.contains_rect(window.get_by_label("Bar of T3+T5+T6").rect()));
    assert!(window.get_by_label("More").rect().top() < window.get_by_label("File").rect().bottom(), "on one line");
    click(&mut window, "More");
    click(&mut window, "EDID");
    assert_eq!(window.state().state.tab, Tab::Edid);

    click(&mut window, "View");
    window.get_by_label_contains("Size of the interface").scroll_to_me();
    window.run_steps(30);
    assert!(window.get_by_label_contains("Size of the interface").rect().bottom() < 360.0);
}

#[test]
fn at_200_percent_a_clicked_row_is_explained_under_it() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    click(&mut window, "Example device tree");
    zoom_to_200_percent(&mut window);
    let is_row = |it: &egui_kittest::Node| it.rect().left() > 320.0;
    window.get_all_by_label("T3: fail").find(is_row).unwrap().click();
    window.run_steps(30);
    let explanation = window.get_all_by_label_contains("T3 holds with enable-delay-ms").next().unwrap().rect();
    assert!(explanation.bottom() < window.get_by_label_contains("Next: ").rect().top());
}

#[test]
fn at_200_percent_the_mapping_fits_beside_the_diagram() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    open_example(&mut window, "Good");
    zoom_to_200_percent(&mut window);
    click(&mut window, "Channels");
    for label in ["Steady high on LVDS", "Probe scale of VDD", "Invert VDD"] {
        assert!(window.get_by_label(label).rect().right() < 640.0, "{label}");
    }
}

#[test]
fn at_200_percent_no_button_of_the_editor_covers_a_field() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    for label in ["Panel", "Edit this panel", "Sums"] {
        click(&mut window, label);
    }
    zoom_to_200_percent(&mut window);
    let field = window.get_by_label_contains(" maximum").rect();
    assert!(window.get_by_label_contains("Remove ").rect().left() >= field.right());
}

#[test]
fn a_verdict_names_what_the_panel_leaves_unchecked() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    assert!(window.query_by_label_contains("Not checked").is_none());
    choose_panel(&mut window, "at070tn92");
    window.get_by_label_contains("VGH and VGL must never be more than 40 V apart.");
}

#[test]
fn at_200_percent_a_failing_capture_leaves_room_for_its_cause_and_its_fallback() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    open_example(&mut window, "Early backlight");
    for size in [vec2(1280.0, 720.0), vec2(640.0, 360.0)] {
        window.set_size(size);
        window.run_steps(4);
        let (first, last) = (window.get_by_label("Report").rect(), window.get_by_label("Fit").rect());
        assert!(last.top() < first.bottom(), "the toolbar has one line at {size}");
    }
    let rect = |label: &str| window.get_by_label(label).rect();
    assert!(rect("Notes").top() < rect("Results").bottom(), "the pages' titles have one line");
    assert!(rect("Bar of T3+T5+T6").bottom() < window.get_by_label_contains("Next: ").rect().top());
}

#[test]
fn the_ways_to_start_give_way_to_a_chosen_panel_and_stay_hidden_if_the_user_says_so() {
    let folder = TempDir::new().unwrap();
    let shows_start = |window: &Window| window.query_by_label("Example datasheet").is_some();
    let mut first = window(folder.path());
    choose_panel(&mut first, "b140xw03");
    assert!(!shows_start(&first));
    let mut second = window(folder.path());
    assert!(shows_start(&second));
    click(&mut second, "Hide");
    assert!(!shows_start(&second) && !shows_start(&window(folder.path())));
}
