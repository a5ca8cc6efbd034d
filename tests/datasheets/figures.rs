//! Proposing edges from descriptions, from the figure, and from templates.

use panelseq::internals::datasheet::import::{Caution, ImportWarning};
use proptest::prelude::*;

use crate::maker::{Canvas, NUMBERS, PLAIN, ROWS, Style, cells, figure, headed, limits_table, sequence_page};
use crate::{edges, import, seeded};

fn styles() -> impl Strategy<Value = Style> {
    (0.7..1.1, any::<[bool; 7]>()).prop_map(
        |(scale, [fills_lines, open_heads, from_outside, dashed, pointed_bus, subscripts, is_ruled])| Style {
            scale,
            fills_lines,
            open_heads,
            from_outside,
            dashed,
            pointed_bus,
            subscripts,
            is_ruled,
        },
    )
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_figure_gives_every_rows_edges_in_any_style_and_numbering(style in styles(), numbers in Just(NUMBERS).prop_shuffle()) {
        let read = import(&[sequence_page(&numbers, style)]);
        for (row, number) in ROWS.iter().zip(numbers) {
            prop_assert_eq!(edges(&read, &format!("T{number}")), format!("{} > {} (figure)", row.from, row.to));
        }
    }
}

fn with_rows(page: &mut Canvas, text: &str) {
    page.table(
        40.0,
        480.0,
        &[30.0, 220.0, 40.0, 40.0, 40.0],
        &cells(&format!("Item|Description|Min|Max|Unit\n{text}")),
        true,
    );
}

#[test]
fn the_table_may_be_on_the_page_after_its_figure() {
    let (mut first, mut second) = (headed("4.2 Power sequence"), Canvas::default());
    figure(&mut first, 100.0, &NUMBERS, PLAIN);
    limits_table(&mut second, 60.0, &NUMBERS, PLAIN);
    let read = import(&[first, second]);
    assert_eq!((read.page, read.figure_page()), (Some(2), Some(1)));
    assert_eq!(edges(&read, "T5"), "LVDS on > LED_EN on (figure)");
}

#[test]
fn a_description_comes_before_the_figure_and_a_difference_is_told() {
    let mut page = headed("4.2 Power sequence");
    figure(&mut page, 100.0, &NUMBERS, PLAIN);
    with_rows(&mut page, "T1|Supply rise time|1|9|ms\nT2|Wait from power on to backlight on|300|-|ms");
    let read = import(&[page]);
    assert_eq!(edges(&read, "T1"), "VCC rise 10% > VCC rise 90% (description)");
    assert_eq!(edges(&read, "T2"), "VCC rise 90% > LED_EN on (description)");
    assert_eq!((&read.rows[0].cautions[..], &read.rows[1].cautions[..]), (&[][..], &[Caution::FigureDisagrees][..]));
    assert!(
        matches!(&read.warnings[..], [ImportWarning::NotInTable(labels)] if labels.len() == 7),
        "{:?}",
        read.warnings
    );
}

#[test]
fn one_label_on_two_arrows_makes_two_rows() {
    let mut page = headed("4.2 Power sequence");
    figure(&mut page, 100.0, &[1, 2, 3, 4, 5, 3, 6, 7, 8], PLAIN);
    with_rows(&mut page, "T3||200|-|ms");
    let read = import(&[page]);
    assert_eq!(
        [edges(&read, "T3"), edges(&read, "T3#2")],
        ["LVDS on > LED_EN on (figure)", "LED_EN off > LVDS off (figure)"]
    );
}

#[test]
fn a_template_is_taken_only_if_the_labels_and_the_limits_fit_it() {
    let read = |limits: &[&str]| {
        let rows: Vec<String> =
            limits.iter().zip(1..).map(|(limits, number)| format!("TP{number}||{limits}|ms")).collect();
        let mut page = headed("4.2 Power sequence");
        with_rows(&mut page, &rows.join("\n"));
        edges(&import(&[page]), "TP4")
    };
    let [ramp, short, long] = ["1|9", "0|40", "450|-"];
    assert_eq!(read(&[ramp, short, short, long, long, long, ramp]), "VDD fall 10% > next VDD rise 10% (template)");
    assert_eq!(read(&[ramp, short, long, long, short, ramp, long]), "LED_EN off > VIDEO off (template)");
    assert_eq!(read(&[ramp, long, short, long, short, long, ramp]), "open");
    assert_eq!(read(&[ramp, short, short, long, long, long]), "VDD fall 10% > next VDD rise 10% (template)");
    assert_eq!(read(&[ramp, short, long, long, short, long]), "LED_EN off > VIDEO off (template)");
    assert_eq!(read(&[ramp, short, long, long, short]), "open");
    assert_eq!(read(&[ramp, short, short, long, long, "3|-"]), "open");
}

#[test]
fn edges_that_contradict_the_other_rows_are_left_open() {
    let mut page = headed("4.2 Power sequence");
    with_rows(&mut page, "T1|VDD on to LVDS on|1|50|ms\nT2|LVDS on to VDD on|20|-|ms");
    let read = import(&[page]);
    assert_eq!((edges(&read, "T2").as_str(), &read.rows[1].cautions[..]), ("open", &[Caution::Contradicts][..]));
}
