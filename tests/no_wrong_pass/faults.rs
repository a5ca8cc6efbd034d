//! Any one fault, at any time, on a good board of any built-in panel.

use std::sync::Arc;

use panelseq::internals::check::Status;
use panelseq::internals::panel::library::Library;
use panelseq::internals::panel::{Direction, Kind, Panel, Role, SignalId};
use panelseq::internals::time::Time;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::planned_board::{LEAD_MS, PlannedBoard};

#[derive(Debug, Clone, Copy)]
enum Fault {
    StaysOffInOneCycle,
    GapWhileInUse,
    ModeSetWithShortWaits,
    SupplyDips,
    SupplyNotOff,
    InputFloatsWhileOff,
    PulseWhileOff,
    EnableSags,
    Clipped,
    AcCoupled,
}

const FAULTS: [Fault; 10] = [
    Fault::StaysOffInOneCycle,
    Fault::GapWhileInUse,
    Fault::ModeSetWithShortWaits,
    Fault::SupplyDips,
    Fault::SupplyNotOff,
    Fault::InputFloatsWhileOff,
    Fault::PulseWhileOff,
    Fault::EnableSags,
    Fault::Clipped,
    Fault::AcCoupled,
];

/// Where a fault goes. The shares are from 0 to 1.
#[derive(Debug, Clone, Copy)]
struct Place {
    signal: f64,
    time: f64,
    length: f64,
    in_second_cycle: bool,
}

fn panels() -> Vec<Arc<Panel>> {
    Library::built_in().entries.into_iter().map(|entry| entry.panel).collect()
}

/// Whether a row or a rule makes `other` go off before `signal` does, by more than `least`.
fn goes_off_first(panel: &Panel, other: SignalId, signal: SignalId, least: Time) -> bool {
    let by_row = panel.parameter_ids().any(|id| {
        let (from, to) = (panel.edge(panel.interval(id).from), panel.edge(panel.interval(id).to));
        (from.signal, from.direction, to.signal, to.direction) == (other, Direction::Off, signal, Direction::Off)
            && panel.parameter(id).min.is_some_and(|min| min.time > least)
    });
    let by_rule = panel.state_rules().iter().any(|rule| rule.needs == signal && rule.signals.contains(&other));
    other != signal && (by_row || (by_rule && least < Time::ZERO))
}

impl Fault {
    /// `None` if the panel has no signal that this fault can happen to.
    fn put_on(self, board: &mut PlannedBoard, place: Place) -> Option<()> {
        let (panel, supply) = (board.panel.clone(), board.panel.supply());
        let on_scope: Vec<SignalId> = board.traces.iter().map(|(id, _)| *id).collect();
        let pick = |suits: &dyn Fn(SignalId) -> bool| {
            let choices: Vec<SignalId> = on_scope.iter().copied().filter(|id| suits(*id)).collect();
            choices.get((place.signal * choices.len() as f64) as usize).copied()
        };
        let is_input = |id: SignalId| matches!(panel.signal(id).role, Role::Backlight | Role::Dimming);
        let cycle_start = if place.in_second_cycle { board.period_ms } else { 0.0 };
        // From `shortest` ms to ten times as long, anywhere inside a stretch.
        let inside = |[from, to]: [f64; 2], shortest: f64| {
            let length = shortest * 10_f64.powf(place.length);
            let start = from + 1.0 + place.time * (to - from - length - 2.0).max(0.0);
            [start, start + length]
        };
        let (in_use, before_power) = (board.in_use_ms.map(|ms| ms + cycle_start), [0.0, LEAD_MS - 10.0]);
        match self {
            Self::StaysOffInOneCycle => {
                let cycle = [LEAD_MS - 1.0, LEAD_MS - 1.0 + board.period_ms].map(|ms| ms + cycle_start);
                board.change(pick(&|id| id != supply)?, cycle, |_| 0.0);
            }
            Self::GapWhileInUse => {
                let is_needed =
                    |id| panel.switched_signals().any(|other| goes_off_first(&panel, other, id, -Time::ps(1)));
                let signal = pick(&|id| is_needed(id) && panel.signal(id).role != Role::Backlight)?;
                let shortest = if panel.signal(signal).role == Role::Dimming { 4.0 } else { 0.4 };
                board.change(signal, inside(in_use, shortest), |_| 0.0);
            }
            Self::ModeSetWithShortWaits => {
                let (video, light) = (
                    pick(&|id| panel.signal(id).role == Role::Video)?,
                    pick(&|id| panel.signal(id).role == Role::Backlight)?,
                );
                goes_off_first(&panel, light, video, Time::ms(3)).then_some(())?;
                let [start, end] = inside(in_use, 6.0);
                board.change(light, [start, end], |_| 0.0);
                board.change(video, [start + 2.0, end - 2.0], |_| 0.0);
            }
            Self::SupplyDips => {
                panel.state_rules().iter().find(|rule| rule.needs == supply)?;
                let allowed = panel.signal(supply).dip.map_or(0.75 * board.volts_when_on(supply), |rule| rule.floor);
                board.change(supply, inside(in_use, 0.4), |_| 0.8 * allowed);
            }
            Self::SupplyNotOff => {
                let bias = 0.27 * board.volts_when_on(supply);
                board.change(supply, inside(before_power, 0.5), |_| bias);
            }
            Self::InputFloatsWhileOff => board.change(pick(&is_input)?, inside(before_power, 0.5), |_| 1.4),
            Self::PulseWhileOff => {
                let has_rule =
                    |id| goes_off_first(&panel, id, supply, -Time::ps(1)) && panel.signal(id).kind != Kind::Rail;
                let signal = pick(&has_rule)?;
                let high = board.volts_when_on(signal);
                board.change(signal, inside(before_power, 0.5), |_| high);
            }
            Self::EnableSags => {
                let signal =
                    pick(&|id| panel.signal(id).role == Role::Backlight && panel.signal(id).kind == Kind::Logic)?;
                let half = 0.45 * board.volts_when_on(signal);
                board.change(signal, inside(in_use, 0.5), |_| half);
            }
            Self::Clipped => {
                let signal = pick(&|_| true)?;
                board.screen_ends.push((signal, board.volts_when_on(signal).abs() * (0.7 + 0.25 * place.length)));
            }
            Self::AcCoupled => {
                let mut charge = 0.0;
                board.change(pick(&|_| true)?, [0.0, f64::MAX], |volts| {
                    charge += (volts - charge) * 0.1 / 16.0;
                    volts - charge
                });
            }
        }
        Some(())
    }
}

#[test]
fn a_good_board_of_every_built_in_panel_passes() {
    let mut wrong = Vec::new();
    for panel in panels() {
        let report = PlannedBoard::new(panel.clone()).report(7);
        if report.verdict != Status::Pass {
            wrong.push(format!("{}: {:?} {:?}", panel.id, report.what_happened(), report.other_reasons()));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

fn places() -> impl Strategy<Value = Place> {
    (0.0..1.0, 0.0..1.0, 0.0..1.0, any::<bool>()).prop_map(|(signal, time, length, in_second_cycle)| Place {
        signal,
        time,
        length,
        in_second_cycle,
    })
}

/// More are tried with `PANELSEQ_FAULT_CASES=2000 cargo test --release --test no_wrong_pass`.
fn cases() -> u32 {
    std::env::var("PANELSEQ_FAULT_CASES").ok().and_then(|count| count.parse().ok()).unwrap_or(100)
}

proptest! {
    #![proptest_config(Config { cases: cases(), rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, max_global_rejects: 100_000, ..Config::default() })]

    #[test]
    fn a_board_with_any_one_fault_never_passes(
        id in prop::sample::select(panels().iter().map(|panel| panel.id.clone()).collect::<Vec<_>>()),
        fault in prop::sample::select(&FAULTS[..]),
        place in places(),
        seed in any::<u64>(),
    ) {
        static LIBRARY: std::sync::LazyLock<Library> = std::sync::LazyLock::new(Library::built_in);
        let mut board = PlannedBoard::new(LIBRARY.find(&id).unwrap());
        prop_assume!(fault.put_on(&mut board, place).is_some());
        let report = board.report(seed);
        // Nothing on a bad probe can be trusted, so it must not fail the board either.
        let expected = if matches!(fault, Fault::Clipped | Fault::AcCoupled) { Status::Unmeasured } else { Status::Fail };
        prop_assert_eq!(report.verdict, expected, "{:?}", report.what_happened());
        prop_assert!(!report.causes.is_empty());
    }
}
