//! A seeded mutation fuzzer for all readers. A short run is an ordinary test; for a long one:
//!
//! `FUZZ_SECONDS=300 FUZZ_ONLY=vcd FUZZ_SAMPLES=folder cargo test --lib fuzz -- --ignored --nocapture`

#[path = "../../tests/formats/samples.rs"]
mod samples;

use std::io::Write;
use std::path::Path;
use std::time::{Duration, Instant};
use std::{env, fs, panic};

use super::table::Method;
use super::{Capture, CaptureFile, ImportOptions, Progress, Trace};
use crate::time::Time;

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % count.max(1)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn damage(&mut self, bytes: &mut Vec<u8>) {
        const WORDS: &str = "\n|\r|,|;|\t| |\"|.|-|+|e|X|0|1|7|#|$end|(ms)|Time|0x|µ|∞|:|T|=|e300|e-300|nan|99999999999999999999|\
                             9223372036854775807|2592000|\0\0\0\0\0\0\0\0|[|]|ns|V";
        let words: Vec<&str> = WORDS.split('|').collect();
        // Headers are short and decide the most.
        let reach = self.pick(&[200, bytes.len(), bytes.len()]).min(bytes.len());
        let at = self.below(reach);
        let longest = self.pick(&[2, 10, 100]);
        let end = (at + self.below(longest)).min(bytes.len());
        match self.below(12) {
            0 => bytes.truncate(at),
            1 | 2 => drop(bytes.drain(at..end)),
            3 => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
            4 | 5 => bytes[at..end.min(at + 8)].fill_with(|| self.below(256) as u8),
            6..=8 => drop(bytes.splice(at..(at + 1).min(bytes.len()), self.pick(&words).bytes())),
            _ => drop(bytes.splice(at..at, self.pick(&words).bytes())),
        }
    }

    /// Overwrites a number in a binary file. Unlike [`Self::damage`], it leaves the other fields in their places.
    fn damage_field(&mut self, bytes: &mut [u8]) {
        let whole = self.pick(&[0, 1, 2, 3, 255, 1 << 31, u32::MAX.into(), u64::MAX]).to_le_bytes();
        let float = self.pick(&[f64::NAN, f64::INFINITY, -1.0, 1e-300, 1e300, 1e-14, 9e3]).to_le_bytes();
        let value = self.pick(&[&whole[..1], &whole[..4], &whole[..4], &whole[..], &float[..]]);
        // Most of a header is zeros that no reader looks at.
        let filled: Vec<usize> = (0..bytes.len().min(2_000)).filter(|at| bytes[*at] != 0).collect();
        let at = if filled.is_empty() || self.below(4) == 0 { self.below(bytes.len()) } else { self.pick(&filled) };
        let at = at.saturating_sub(self.pick(&[0, 0, value.len() - 1]));
        for (byte, value) in bytes[at..].iter_mut().zip(value) {
            *byte = *value;
        }
    }

    fn options(&mut self) -> ImportOptions {
        ImportOptions {
            time_column: self.pick(&[None, None, Some(0), Some(1), Some(2)]),
            time_unit: self.pick(&[None, None, Some(Time::ps(1)), Some(Time::ns(40)), Some(Time::LIMIT)]),
            sample_rate: self.pick(&[None, Some(24e6), Some(1e-3), Some(1e12)]),
            scale: self.pick(&[None, Some(-1e-3), Some(1e300)]),
            separator: self.pick(&[None, None, None, Some(','), Some(' '), Some(':')]),
            decimal: self.pick(&[None, None, Some(','), Some('.')]),
            skip_columns: self.pick(&[&[][..], &[], &[2], &[1, 3]]).to_vec(),
            offset: self.pick(&[Time::ZERO, Time::ms(-5), Time::LIMIT]),
        }
    }
}

pub fn read(bytes: &[u8], options: &ImportOptions, method: Method) -> Result<Capture, String> {
    let mut stored = tempfile::NamedTempFile::new().unwrap();
    stored.write_all(bytes).unwrap();
    let mut file = CaptureFile { path: stored.path().to_owned(), options: options.clone() };
    if method.is_plain {
        drop(super::preview(&file));
    }
    let recording = super::read_file(&file, &Progress::default(), 0, method);
    file.path = "sample".into();
    let recording = recording.map_err(|fault| fault.in_file(&file.path).to_string())?;
    super::join::join(&[file], vec![recording]).map_err(|error| error.to_string())
}

/// All that was read, as text, having checked what measuring relies on.
pub fn outcome(bytes: &[u8], options: &ImportOptions, method: Method) -> Result<String, String> {
    let capture = read(bytes, options, method)?;
    let mut text = format!("{:?} {:?}", capture.sources, capture.warnings);
    for channel in &capture.channels {
        let (times, values) = match &channel.trace {
            Trace::Digital(trace) => (&trace.toggles, vec![f32::from(trace.initial)]),
            Trace::Analog(trace) => (trace.times(), trace.samples(0..usize::MAX).collect()),
        };
        let (times, span): (Vec<Time>, _) = (times.iter(0..times.len()).collect(), channel.span);
        assert!(matches!(channel.trace, Trace::Digital(_)) || times.len() == values.len());
        assert!(times.is_sorted() && times.iter().all(|time| span.contains(*time)) && span.start <= span.end);
        assert!(values.iter().all(|volts| volts.is_finite()) && channel.resolution > Time::ZERO);
        let borders = channel.gaps.iter().flat_map(|gap| [gap.start, gap.end]);
        assert!([span.start].into_iter().chain(borders).chain([span.end]).is_sorted());
        let timing = (channel.resolution, channel.time_error);
        text += &format!("\n{} {span:?} {timing:?} {:?} {times:?} {values:?}", channel.name, channel.gaps);
    }
    Ok(text)
}

const TEXTS: [(&str, &str); 12] = [
    (
        "csv",
        "Memory Length,3,\nSource,CH1,\nVertical Scale,2E-01,\nHorizontal Position,0,\nSampling Period,4E-06,\n\
         Waveform Data,\n64,\n-3,\n65,\n",
    ),
    (
        "csv",
        "Sample in Buffer,Sample in Window,TRIGGER,a,b[3:0]\nRadix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX\n0,0,0,0,f\n\
         1,1,1,1,2\n2,0,0,1,0\n3,1,0,0,1\nSample rate,1kHz",
    ),
    ("csv", "time\tV(a)\nStep Information: R=1\n0e0\t1e0\n1e-3\t2e0\nStep Information: R=2\n0e0\t1e0\n2e-3\t3e0\n"),
    ("csv", "t/ms,D0-D3,bus,A\n0,0000,0,0.5\n1,0010,9,0.5\n2,XXXX,1f,1.5\n3,0011,a,1.5\n"),
    (
        "csv",
        "Record Length,3,,Source,CH1\nSample Interval,CH1:0.1,,Second,Volt\nGain,1,,0.0,0.1\n,,,0.1,1.5\n,,,0.2,3.3\n",
    ),
    ("csv", "Time [s],A,B\n0.000000000,0,1\n0.000001000,1,1\n0.000002500,1,X\n0.000004000,0,0\n0.000009000,0,0\n"),
    (
        "csv",
        "Zeit;Kanal A;Kanal B\r\n(ms);(V);(mV)\r\n\r\n-0,10;1,25;3,0\r\n0,00;∞;4,5\r\n0,10;3,25;\r\n0,20;3,30;1\r\n",
    ),
    (
        "csv",
        "X,CH1,D7-D0,Start,Increment,\nSequence,Volt,,-1e-3,2e-6\n0,4.00e-02,0x00,\n1,1.20e+00,0x81,\n2,1.2,0x01,\n",
    ),
    (
        "csv",
        "; CSV generated by libsigrok\n; Channels (2/8): a, b\n; Samplerate: 24 MHz\nTime,a,b\n41,0,1\n82,0,1\n123,1,1\n",
    ),
    (
        "csv",
        " Time [s],A-Analog, Time [s],A-Digital\n0.0, 0.5, 0.0, 0\n0.1, 2.5, 0.15, 1\n0.2, 3.3, , \n0.3, 3.3, , \n",
    ),
    ("csv", "Time [s],A\n2024-01-01T00:00:00.000001+00:00,0\n2024-01-01T00:00:00.500000+00:00,1\n"),
    (
        "vcd",
        "$timescale 1 ns $end $scope module m $end\n$var wire 1 ! a $end $var real 64 # v $end $var reg 2 ab q [1:0] $end\n\
             $upscope $end $enddefinitions $end\n#0 0! r0 # bx ab\n#5000 1! r3.3 # b10 ab\n#7000 x! rnan #\n#9000 0! r1 #\n",
    ),
];

/// What a damaged file starts from.
enum Sample {
    Bytes(Vec<u8>),
    /// Damage within a zip only trips its checksum, so its members are damaged before they are packed.
    Archive(samples::Members),
}

impl Sample {
    fn damaged(&self, random: &mut Random) -> Vec<u8> {
        let (mut bytes, flaws) = match self {
            Self::Bytes(bytes) => (bytes.clone(), random.below(4)),
            Self::Archive(members) => {
                let mut members = members.clone();
                for _ in 0..random.below(4) {
                    let index = random.below(members.len());
                    random.damage(&mut members[index].1);
                }
                (samples::zip(&members), random.pick(&[0, 0, 0, 1]))
            }
        };
        let is_binary = bytes.contains(&0);
        for _ in 0..flaws {
            if is_binary && random.below(4) > 0 {
                random.damage_field(&mut bytes);
            } else {
                random.damage(&mut bytes);
            }
        }
        bytes
    }
}

/// With their extensions.
fn all_samples() -> Vec<(String, Sample)> {
    let texts = TEXTS.map(|(extension, text)| (extension, Sample::Bytes(text.into())));
    let binaries = samples::binaries().into_iter().map(|(extension, bytes)| (extension, Sample::Bytes(bytes)));
    let archives = samples::archives().into_iter().map(|(extension, members)| (extension, Sample::Archive(members)));
    texts
        .into_iter()
        .chain(binaries)
        .chain(archives)
        .map(|(extension, sample)| (extension.to_owned(), sample))
        .collect()
}

fn try_one(seed: u64, samples: &[(String, Sample)]) {
    let mut random = Random(seed);
    let bytes = samples[seed as usize % samples.len()].1.damaged(&mut random);
    let options = if random.below(4) == 0 { random.options() } else { ImportOptions::default() };
    let agree = panic::catch_unwind(|| {
        let read = |is_plain| outcome(&bytes, &options, Method { block_bytes: 4096, is_plain });
        assert_eq!(read(false), read(true));
    });
    assert!(agree.is_ok(), "seed {seed}, {options:?}: b\"{}\"", bytes.escape_ascii());
}

#[test]
fn damaged_files_are_read_or_refused() {
    let samples = all_samples();
    for seed in 0..50 * samples.len() as u64 {
        try_one(seed, &samples);
    }
}

#[test]
#[ignore = "runs for minutes"]
fn fuzz_for_a_while() {
    let mut samples = all_samples();
    for entry in env::var("FUZZ_SAMPLES").iter().flat_map(|folder| fs::read_dir(Path::new(folder)).unwrap()) {
        let path = entry.unwrap().path();
        let extension = path.extension().unwrap_or_default().to_string_lossy().into();
        samples.push((extension, Sample::Bytes(fs::read(&path).unwrap())));
    }
    samples.retain(|(extension, _)| env::var("FUZZ_ONLY").ok().is_none_or(|only| only == *extension));
    let number = |name: &str, default: u64| env::var(name).map_or(default, |text| text.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(number("FUZZ_SECONDS", 60));
    let seeds = (number("FUZZ_SEED", 0)..).take_while(|_| Instant::now() < end);
    println!("{} files tried", seeds.inspect(|seed| try_one(*seed, &samples)).count());
}
