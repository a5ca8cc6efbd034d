//! A signal that switches once each way, such as an enable: its bounce, its glitches and its on-periods.

use super::Toggles;
use crate::measure::remarks::{Remark, Remarks};
use crate::measure::track::{Period, Track};

impl Toggles<'_> {
    pub fn steps(&self, remarks: &mut Remarks) -> Track {
        let (mut periods, mut on) = (Vec::new(), None);
        for run in self.runs(0..self.count(), self.glitch) {
            let (first, last) = (run.start, run.end - 1);
            let was_high = self.is_high_before(first);
            let changes_level = run.len() % 2 == 1;
            if changes_level {
                if run.len() > 1 {
                    remarks.add_at(Remark::Bounce, self.time(first));
                }
                let edge = Some(self.edge(first, last));
                if was_high {
                    periods.push(self.period(on.take(), edge));
                } else {
                    on = edge;
                }
            } else if self.is_glitch(run) {
                remarks.add_at(Remark::Glitch, self.time(first));
            } else {
                remarks.add_at(Remark::Chatter, self.time(first));
                let (start, end) = (Some(self.edge(first, first)), Some(self.edge(last, last)));
                if was_high {
                    periods.push(self.period(on, start));
                    on = end;
                } else {
                    periods.push(self.period(start, end));
                }
            }
        }
        if self.is_high_before(self.count()) {
            periods.push(self.period(on, None));
        }
        Track::of(periods.into_iter().map(Period::from).collect(), self.channel.span)
    }
}

#[cfg(test)]
mod tests {
    use super::super::test_channels::{channel, running, spans, toggles};
    use super::*;

    #[test]
    fn a_gap_counts_from_the_glitch_time_and_so_does_chatter_that_adds_up_to_it() {
        let count =
            |is_high: &dyn Fn(f64) -> bool| spans(&toggles(&channel(10, is_high)).steps(&mut Remarks::default())).len();
        assert_eq!(count(&|ms| running(ms, 0.085)), 1);
        assert_eq!(count(&|ms| running(ms, 0.105)), 2);
        assert_eq!(count(&|ms| running(ms, 0.5) || (running(ms, 0.0) && (ms * 10.0).fract() < 0.45)), 2);
    }
}
