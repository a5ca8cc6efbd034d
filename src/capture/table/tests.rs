//! The fast readers against the plain one, on random tables in every dialect, whole and damaged.

use proptest::prelude::*;

use super::Method;
use crate::capture::fuzz::{Random, outcome};
use crate::capture::{ImportOptions, Trace};
use crate::time::Time;

#[derive(Debug, Clone, Copy)]
enum TimeFormat {
    Fixed(usize),
    Exponent(usize),
    Shortest,
    Stamps,
    Index,
    Rows,
}

struct Table {
    text: String,
    options: ImportOptions,
}

/// As C prints it, such as `1.50e-03`.
fn with_signed_exponent(value: f64, decimals: usize, exponent_digits: usize) -> String {
    let text = format!("{value:.decimals$e}");
    let (mantissa, exponent) = text.split_once('e').unwrap();
    format!("{mantissa}e{:+0width$}", exponent.parse::<i32>().unwrap(), width = exponent_digits + 1)
}

fn table(random: &mut Random, rows: usize) -> Table {
    use TimeFormat::*;
    let times = random.pick(&[Fixed(9), Fixed(15), Fixed(6), Exponent(6), Exponent(3), Shortest, Stamps, Index, Rows]);
    let (separator, point) = random.pick(&[(",", "."), (", ", "."), (";", ","), (";", "."), ("\t", ","), (" ", ".")]);
    let (end, quote) = (random.pick(&["\n", "\n", "\r\n", " \n"]), random.pick(&["", "", "", "\""]));
    let has_blanks = random.below(3) == 0;
    let is_logic = random.below(3) == 0;
    let columns: Vec<usize> =
        (0..=random.pick(&[0, 2, 7, 20])).map(|_| if is_logic { 0 } else { random.below(10) }).collect();
    let (mut ns, step) = (random.pick(&[0, -20_000, 99_999_000, 9_999_990_000_i64]), random.pick(&[1, 70, 41_667]));
    let (jitter, mut levels) = (random.pick(&[1, 1, 2, 5_000]), vec![0; columns.len()]);

    let first = match times {
        Rows => None,
        Index => Some("index".to_owned()),
        _ => Some("Time[s]".to_owned()),
    };
    let mut text =
        first.into_iter().chain((0..columns.len()).map(|n| format!("P{n}"))).collect::<Vec<_>>().join(separator) + end;
    for row in 0..rows {
        ns += step + random.below(jitter) as i64;
        let seconds = ns as f64 / 1e9;
        let time = match times {
            Fixed(decimals) => Some(format!("{seconds:.decimals$}")),
            Exponent(3) => Some(format!("{seconds:.3e}")),
            Exponent(decimals) => Some(with_signed_exponent(seconds, decimals, 2)),
            Shortest => Some(seconds.to_string()),
            Stamps => Some(format!("2024-02-29T23:59:{:012.9}+01:00", seconds + 20.0)),
            Index => Some((row + 22).to_string()),
            Rows => None,
        };
        let values = columns.iter().zip(&mut levels).map(|(kind, level)| {
            *level ^= usize::from(random.below(9) == 0);
            let volts = *level as f64 * 11.0 + (random.below(2_000) as f64 - 1_000.0) / 977.0;
            match kind {
                _ if has_blanks && random.below(150) == 0 => {
                    random.pick(&["X", if separator == " " { "NaN" } else { "" }]).to_owned()
                }
                0 => level.to_string(),
                1 => format!("{volts:.3}"),
                2 => format!("{volts:+.8}"),
                3 => format!("{volts:.2E}"),
                4 => volts.to_string(),
                5 => with_signed_exponent(volts / 97.0, 6, 2),
                6 => with_signed_exponent(volts, 2, 3),
                7 => format!("{:>6.3}", volts * 10.0_f64.powi(row as i32 % 5)),
                8 => format!("{:.0}", volts * 700.0),
                _ => format!("{:#04x}", *level * 17),
            }
        });
        let cells = time.into_iter().chain(values).map(|cell| format!("{quote}{}{quote}", cell.replace('.', point)));
        text += &(cells.collect::<Vec<_>>().join(separator) + end);
    }
    let sample_rate = matches!(times, Index | Rows).then_some(24e6);
    Table { text, options: ImportOptions { sample_rate, ..Default::default() } }
}

proptest! {
    #![proptest_config(crate::seeded(300))]
    #[test]
    fn every_method_gives_the_same_result_or_error(seed: u64, rows in 2..150usize, flaws in 0..3usize, block_bytes in 200..4000usize) {
        let mut random = Random(seed);
        let Table { text, options } = table(&mut random, rows);
        let mut bytes = text.into_bytes();
        for _ in 0..flaws {
            random.damage(&mut bytes);
        }
        let read = |block_bytes, is_plain| outcome(&bytes, &options, Method { block_bytes, is_plain });
        let plain = read(1 << 16, true);
        prop_assert_eq!(&read(1 << 16, false), &plain);
        prop_assert_eq!(&read(block_bytes, false), &plain);
    }
}

#[test]
fn whole_tables_of_every_dialect_are_read() {
    for seed in 0..150 {
        let Table { text, options } = table(&mut Random(seed), 40);
        let read = outcome(text.as_bytes(), &options, Method::default());
        assert!(read.is_ok() || read.as_ref().is_err_and(|cause| cause.contains("same time")), "{read:?}\n{text}");
    }
}

#[test]
fn a_long_table_keeps_every_edge_across_blocks() {
    let rows: String = (0..60_000).map(|n| format!("0.{:09},{},{}\r\n", n * 70, n % 2, n / 25_000 % 2)).collect();
    let capture = crate::capture::fuzz::read(
        format!("Time [s],A,B\r\n{rows}").as_bytes(),
        &Default::default(),
        Method::default(),
    )
    .unwrap();
    let [Trace::Digital(a), Trace::Digital(b)] = [0, 1].map(|n| &capture.channels[n].trace) else {
        panic!("not logic")
    };
    assert!(a.toggles.iter(0..usize::MAX).eq((1..60_000).map(|n| Time::ns(n * 70))));
    assert!(b.toggles.iter(0..usize::MAX).eq([Time::us(1_750), Time::us(3_500)]));
}
