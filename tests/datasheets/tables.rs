//! Finding the page, and reading limits in the forms that makers print them in.

use panelseq::internals::datasheet::import::ImportWarning;

use crate::maker::{Canvas, cells, headed, pdf, pdf_with, whole_sheet};
use crate::{import, limits, open};

const THREE_ROWS: &str = "T1 0.3ms 12ms; T2 250ms -; T3 - 40ms";

fn with_table(text: &str, is_ruled: bool) -> Canvas {
    let (mut page, rows) = (headed("5.1 Power sequence"), cells(text));
    let width = |column: usize| 14.0 + 5.0 * rows.iter().map(|row| row[column].len()).max().unwrap() as f64;
    page.table(30.0, 100.0, &(0..rows[0].len()).map(width).collect::<Vec<_>>(), &rows, is_ruled);
    page
}

fn with_lines(lines: &[&str]) -> Canvas {
    let mut page = headed("5.1 Power sequence");
    for (at, line) in lines.iter().enumerate() {
        page.text(100.0, 100.0 + 16.0 * at as f64, 10.0, line);
    }
    page
}

#[test]
fn one_table_reads_the_same_however_it_is_printed() {
    for text in [
        "Item|Min.|Typ.|Max.|Unit\nT1|0.3|-|12|ms\nT2|250|--|--|msec\nT3|N/A||40|(ms)",
        "Item|Min.(ms)|Max.(ms)\nT~1|0.3|12\nT~2|250|\nT~3||40",
        "Item|Min|Max\nT 1|300µs|12 ms\nT 2|0.25 s|-\nT 3|-|40ms",
        "Item|MAX|MIN|Units\nT1|12|0,3|ms\nT2|-|0.25|s\nT3|40000|-|µs",
        "Item|Unit|Min|Max\nT1|ms|0.3|12 (1)\nT2|ms|250*|-\nT3|ms|-|(40)",
        "What|Symbol|Min|Max|Unit|Note\nRamp 1|T1|0.3|12|ms|2\nWait after T1|T2|250|-|ms|\nGap|T3|-|40|ms|3",
        "Item|Min|Max|Unit|Item|Min|Max|Unit\nT1|0.3|12|ms|T3|-|0.04|s\nT2|250|-|ms||||",
        "Item|Value\nT1|Min. .3ms, Max. 12ms\nT2|250 ms (min)\nT3|max 40 ms",
        "Symbol|Limit|Symbol|Limit\nT1|0.3≤T1≤12 msec|T3|T3≤40 msec\nT2|250 msec ≤T2||",
    ] {
        for is_ruled in [true, false] {
            let read = import(&[with_table(text, is_ruled)]);
            assert_eq!(
                (limits(&read).as_str(), &read.warnings[..]),
                (THREE_ROWS, &[][..]),
                "{text}, ruled: {is_ruled}"
            );
        }
    }
}

#[test]
fn a_merged_unit_cell_counts_for_each_of_its_rows() {
    let text = "Item|Min|Max|Unit\nT1|0.3|12|ms\nT2|250|-|^\nT3|-|40|^\nT4|1|-|s";
    assert_eq!(limits(&import(&[with_table(text, true)])), format!("{THREE_ROWS}; T4 1000ms -"));
    // Without rules, nothing shows how far the cell reaches.
    assert_eq!(limits(&import(&[with_table(text, false)])), "T1 0.3ms 12ms?; T2 250ms -; T3 - 40ms?; T4 1000ms -");
}

#[test]
fn formulas_keep_their_strict_signs_and_their_sums() {
    let read = import(&[with_lines(&[
        "0.3 < T1 ≤ 12 ms",
        "T2 >= 0.25s        40ms > T3",
        "Note: if T2 is too short, keep T2 + T3 > 280 ms",
        "Measured at Ta > 25 degrees, with 2.7V ≤ VCC",
    ])]);
    assert_eq!(limits(&read), "T1 >0.3ms 12ms; T2 250ms -; T3 - <40ms");
    assert_eq!(
        (read.sums[0].id.as_str(), read.sums[0].min, read.sums[0].fallback),
        ("T2+T3", ">280ms".parse().ok(), true)
    );
}

#[test]
fn whatever_is_unsure_is_marked_as_guessed() {
    for (text, expected) in [
        ("Item|Min|Max\nT1|0.3|12", "T1 0.3ms 12ms?"),
        ("Item|Min|Max|Unit\nT1|TBD|12|ms", "T1 - 12ms?"),
        ("Item|Min|Max|Unit\nT1|1,000|-|ms", "T1 - -?"),
        ("Item|Min|Max|Unit\nT1|2 00|-|ms", "T1 - -?"),
        ("Item|Min|Max|Unit\nT1|<20|-|ms", "T1 - -?"),
        ("Item|Min|Max|Unit\nT1|20|5|ms", "T1 20ms 5ms?"),
        ("Item|Min|Max|Unit\nT1|4|-|frames", "T1 - -?"),
        ("Item|Min|Max|Unit\nT1|1|5|ms\nT1|2|5|ms", "T1 1ms 5ms?"),
        ("Item|Min|Max|Unit|Note\nT1|-|-|ms|Best 200ms", "T1 - -?"),
    ] {
        assert_eq!(limits(&import(&[with_table(text, true)])), expected, "{text}");
    }
    for (formula, expected) in [
        ("0 d T1 d 50ms", "T1 0ms 50ms?"),
        ("1 000 ms ≤ T1", "T1 0ms -?"),
        ("-5 ms ≤ T1", "T1 -5ms -?"),
        ("2 frames ≤ T1 ≤ 50 ms", "T1 - 50ms?"),
        ("1 ms ≤ T1 ≤ T2", "T1 1ms -?"),
    ] {
        assert_eq!(limits(&import(&[with_lines(&[formula])])), expected, "{formula}");
    }

    let mut ocr = Canvas::default();
    ocr.scan().raw("3 Tr").raw(&with_table("Item|Min|Max|Unit\nT1|1|5|ms", false).content);
    assert_eq!(limits(&import(&[ocr])), "T1 1ms 5ms?");
}

#[test]
fn formulas_in_a_table_take_its_unit_and_their_descriptions() {
    let read = import(&[with_table(
        "Timing (s)|Remarks\n0.001 < T1 ≤ 0.01|VDD rising time from 10% to 90%\n1 ≤ T2|VDD off time",
        true,
    )]);
    assert_eq!(limits(&read), "T1 >1ms 10ms; T2 1000ms -");
    assert_eq!(crate::edges(&read, "T2"), "VDD fall 10% > next VDD rise 10% (description)");
}

#[test]
fn labels_that_share_a_cell_share_its_limits() {
    let read = import(&[with_table("Item|Min|Max|Unit\nT1, T4|>1|5|ms\nT2/T3|7|-|ms", true)]);
    assert_eq!(limits(&read), "T1 >1ms 5ms; T2 7ms -; T3 7ms -; T4 >1ms 5ms");
}

#[test]
fn a_second_power_sequence_is_named() {
    let mut other = headed("7.3 Backlight power sequence");
    other.text(100.0, 100.0, 10.0, "10 ms ≤ T1");
    let read = import(&[with_lines(&["T1 ≤ 10 ms", "T2 ≤ 50 ms"]), headed("5.2 Optics"), other]);
    assert_eq!((read.page, &read.warnings[..]), (Some(1), &[ImportWarning::OtherRows(3)][..]));
}

#[test]
fn scrambled_text_is_read_by_the_order_of_its_glyphs_and_marked() {
    let font = "/Font << /Odd << /Type /Font /Subtype /Type0 /BaseFont /Odd /Encoding /Identity-H /DescendantFonts [<< /Type /Font \
                /Subtype /CIDFontType2 /BaseFont /Odd /DW 550 /CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >> >>] >> >>";
    let mut page = Canvas::default();
    for (y, line) in [(780, "5.1 Power sequence"), (750, "T1 < 12 ms")] {
        let codes: String = line.bytes().map(|byte| format!("{:04x}", byte - 29)).collect();
        page.raw(&format!("BT /Odd 10 Tf 40 {y} Td <{codes}> Tj ET"));
    }
    assert_eq!(limits(&open(&pdf_with(&[page], font, &[], "")).import(None).unwrap()), "T1 - <12ms?");
}

#[test]
fn no_line_of_figures_is_dropped_in_silence() {
    let read = import(&[with_table("Item|Min|Max|Unit\nT1|1|5|ms\nWait|7|-|ms\nT3|2|-|ms", true)]);
    assert_eq!(
        read.warnings,
        [ImportWarning::Unlabelled("Wait 7 - ms".to_owned()), ImportWarning::Skipped(vec!["T2".to_owned()])]
    );
}

#[test]
fn only_what_can_be_seen_is_read() {
    let mut page = with_table("Item|Min|Max|Unit\nT1|100|-|ms", true);
    // A correction pasted over the old figure, in faked bold, under a slanted watermark.
    page.raw("1 g 65 713 27 13 re f 0 g").text(68.0, 125.5, 9.0, "300").text(68.3, 125.5, 9.0, "300");
    page.raw("BT /Text 9 Tf 0.7 0.7 -0.7 0.7 96 714 Tm (77) Tj ET");
    assert_eq!(limits(&import(&[page])), "T1 300ms -");
}

#[test]
fn a_table_goes_on_over_the_next_page_and_ends_at_the_next_section() {
    let widths = [60.0; 4];
    let mut first = headed("5.1 Power sequence");
    first.table(40.0, 760.0, &widths, &cells("Item|Min|Max|Unit\nT1|0.3|12|ms"), true);
    let mut second = Canvas::default();
    second.table(40.0, 60.0, &widths, &cells("T2|250|-|ms\nT3|-|40|ms"), true);
    second.text(40.0, 200.0, 12.0, "5.2 Response time");
    second.table(40.0, 220.0, &widths, &cells("Item|Min|Max|Unit\nTr|-|8|ms"), true);
    assert_eq!(limits(&import(&[first, second])), THREE_ROWS);
}

#[test]
fn the_sequence_is_found_among_contents_and_other_timing() {
    let file = open(&pdf(&whole_sheet(6)));
    let read = file.import(None).unwrap();
    assert_eq!((read.page, read.rows.len(), read.facts.name.as_deref()), (Some(4), 9, Some("XD101AB07 V2")));
    assert_eq!(read.facts_in_words(), ["VCC 3.1 to 3.5 V", "1280 x 800 pixels"]);
    assert_eq!(file.import(Some(3)).unwrap().page, Some(3));
}
