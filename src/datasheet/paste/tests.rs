use proptest::prelude::*;

use super::*;
use crate::datasheet::template;
use crate::panel::Panel;

/// Each row as `id min typ max`, with a `?` if it has a doubt.
fn rows(text: &str) -> String {
    let show = |row: &Row| {
        let [min, max] =
            [row.min, row.max].map(|limit| limit.map_or("-".to_owned(), |l| l.to_string().replace(' ', "")));
        let typ = row.typ.map_or("-".to_owned(), Time::compact);
        format!("{} {min} {typ} {max}{}", row.id, if row.doubts.is_empty() { "" } else { "?" })
    };
    read(text, &[]).rows.iter().map(show).collect::<Vec<_>>().join("; ")
}

#[test]
fn one_table_reads_the_same_however_it_was_copied() {
    for text in [
        "\tMin (ms)\tMax (ms)\nT1\t0.3\t12\nT2\t250\t-\nT3\t-\t40",
        "Min [ms]\tMax [ms]\nT1\t0.3\t12\nT2\t250\t\nT3\t\t40",
        "\tTiming\t\t\nItem\tMin.\tТур.\tMax.\tU n I t\nT1\t0.3\t-\t12\tma\nТ2\t250\t–\t—\tms\nТ3\t•\t-\t40\t",
        "Item\tValue\t\t\tUnits\n\tMin.\tTyp.\tMax.\t\nT1\t0,3\t\t12\t(ms)\nT2\t250\t\t\t(ms)\nT3\t\t\t40\t(ms)",
        "Item Min. Typ. Max. Unit Note\r\nT1 0.3 - 12 ms 1\r\nT2 250 -- -- ms (2)\r\nT3 N/A - 40 ms",
        "Item   Min    Typ    Max   Unit\nT1     0.3           12    ms\nT2     250                 ms\nT3                   40    ms",
        "| Item | Min | Max |\n|---|---|---|\n| T<sub>1</sub> | 300 µs | 12 ms |\n| $T_{2}$ | 0.25 s | - |\n| **T3** | - | 40ms |",
        "Min\nMax\nUnit\nT1\nRise time\n0.3\n12\nms\nT2\n250\n-\nms\nT3\n-\n40\nms",
        "Symbol Min Max Unit T1 0.3 12 ms T2 250 - ms T3 - 40 ms",
        "0.3ms ≦ T1 ≦ 12ms\nT2 >= 250 ms\n40 ms ≥ T3",
        "T1 0.3~12 ms\nT2 ≥250 ms\nT3 ≤ 40 ms",
        "Unit: ms\nSymbol Max Min\nT1 12 0.3\nT2 - 250\nT3 40 -",
        "T1 Rise from 10% to 90% 0.3 12 ms\nWait for the lamp T2 250 - ms\nT3 Gap 2 of three - 40 ms\nNote 1: T2 ends 5 ms later",
        "T1\tRamp 1\t0.3\t12\tms\nT2\tWait 2\t250\t-\nT3\tGap - 3\t-\t40",
        "Min\tMax\tUnit\nT 1\t0.3\t12\tms\nT2\t250\t-\n\nName\tMin (s)\tTyp (s)\tMax (s)\nT3\t-\t-\t0.04",
    ] {
        assert_eq!(rows(text), "T1 0.3ms - 12ms; T2 250ms - -; T3 - - 40ms", "{text}");
    }
}

#[test]
fn typical_figures_strict_limits_and_a_fallback_are_kept() {
    assert_eq!(rows("tA 1 2 3 ms\nt12 >20 - - ms"), "tA 1ms 2ms 3ms; t12 >20ms - -");
    let table = read("T1\t1\t2\tms\nNote:If T1,T2 miss, keep $\\underline{T1+T2} > 150 \\text{ms}$ at least", &[]);
    assert_eq!(table.rows[1], Row { id: "T1+T2".into(), min: ">150ms".parse().ok(), fallback: true, ..Row::default() });
}

#[test]
fn every_guess_is_marked() {
    for (text, expected) in [
        ("Min Typ Max\nT1 1 - 5 ms\nT2 200 ms", "T2 200ms - -?"),
        ("T1 0.5 10 ms\nT2 1 - s\nT3 200 -", "T3 200ms - -?"),
        ("T1\t0.5\t10\nT2\t1\t-\ts", "T1 500ms - 10s?"),
        ("T1\t0.5\t10\tms\nT2\t0\t5O\tms", "T2 0ms - -?"),
        ("T1 1 5 ms\nT2 1 5 ms\nT3 Gap 3 - 40 ms", "T3 3ms - -?"),
        ("T1 1,000 - ms", "T1 - - -?"),
        ("T1 10 5 ms", "T1 10ms - 5ms?"),
        ("T1 1 5 ms\nT1 2 5 ms", "T1 1ms - 5ms?"),
    ] {
        assert!(rows(text).contains(expected), "{text}: {}", rows(text));
    }
    assert!(read("T1 0.5 10", &[]).warnings[0].contains("No unit"));
}

#[test]
fn no_line_of_figures_is_dropped_in_silence() {
    assert_eq!(rows("T1 1 5 ms\nTvdd 2 - ms"), "T1 1ms - 5ms; Tvdd 2ms - -");
    assert!(read("T1\t1\t5\tms\nFall time\t2\t9\tms", &[]).warnings[0].ends_with("left out: Fall time 2 9"));
}

#[test]
fn the_figures_tell_the_two_seven_row_numberings_apart() {
    let early = read("T1 1 9\nT2 0 40\nT3 0 40\nT4 450 -\nT5 220 -\nT6 220 -\nT7 0 9", &[]);
    let late = read("T1 1 9\nT2 0 40\nT3 220 -\nT4 220 -\nT5 0 40\nT6 0 9\nT7 450 -", &[]);
    for (table, off_time) in [(early, "T4"), (late, "T7")] {
        let mut panel = best_template(&table).unwrap();
        assert_eq!(table.apply(&mut panel), []);
        let row = panel.parameters.iter().find(|row| row.to.next).unwrap();
        assert_eq!((row.id.as_str(), row.min), (off_time, "450ms".parse().ok()));
        Panel::new(panel).unwrap();
    }
}

#[test]
fn rows_on_one_side_only_are_named() {
    let mut panel = template::all().remove(0);
    let table = read("t1 1 9 ms\nT9 5 - ms", &[]);
    assert_eq!(table.missing_from(&panel), ["T2", "T3", "T4", "T5", "T6", "T7"]);
    assert_eq!(table.apply(&mut panel)[0].id, "T9");
    assert_eq!(panel.parameters[0].max, "9ms".parse().ok());
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn any_jumble_gives_rows_with_labels_of_their_own(text in "((T1|Т2|T1\\+T2|Min|Max|ms|s|-|~|<|≥|0\\.5|1e99|é|10)[ \t\n]{0,2}){0,30}") {
        let ids: Vec<String> = read(&text, &[]).rows.into_iter().map(|row| row.id).collect();
        prop_assert!((0..ids.len()).all(|at| !ids[..at].contains(&ids[at])));
    }
}
