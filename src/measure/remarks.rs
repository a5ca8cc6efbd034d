//! Warnings about one signal: things that the user should know, and that do not change a result.

use crate::time::Time;

/// More times than this would bury the sentence.
const TIMES_LISTED: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Remark {
    Glitch,
    Bounce,
    Chatter,
    ChannelsDiffer,
    SingleSamplePulses,
    RestsHigh,
    HighWhileSupplyOff,
    /// The sample rate cannot show a PWM of the panel's highest frequency.
    MayBeAliased {
        highest_hz: f64,
    },
    DipsWhileRising,
    RisesWhileFalling,
    DipsWhileOn,
    FalseStart,
    Ripple {
        limit_volts: f64,
    },
    Offset {
        volts: f64,
    },
    UnusualLevel {
        volts: f64,
    },
    /// Multiplied by `factor`, its level would be the usual one.
    TenTimesOff {
        volts: f64,
        factor: f64,
    },
}

impl Remark {
    /// `at` lists the times, such as `at 3 ms, 9 ms`.
    fn in_words(self, signal: &str, at: &str) -> String {
        let what = match self {
            Self::Glitch => format!("has a glitch {at}, which is passed over."),
            Self::Bounce => format!("bounces {at}. The edge is taken to lie anywhere in the bounce."),
            Self::Chatter => {
                format!("chatters {at}, which counts as a pulse. If it is a PWM or a clock, check the mapping.")
            }
            Self::ChannelsDiffer => format!(
                "switches {at} on one of its two channels and not on the other. If the files are from different \
                 boots, judge them apart (--separate). If not, sample faster."
            ),
            Self::SingleSamplePulses => {
                "has pulses of a single sample, so others may be missed and its edges are less sure.".to_owned()
            }
            Self::RestsHigh => "rests high when its clock stops, so it counts as on only while it toggles.".to_owned(),
            Self::HighWhileSupplyOff => "is high while the supply is off. That is harmless behind a receiver; at \
                                         the pin it would feed the panel."
                .to_owned(),
            Self::MayBeAliased { highest_hz } => format!(
                "may be aliased: the panel allows up to {} kHz, and this sample rate would show such a PWM as a \
                 slower one. Sample at {} kS/s or more to be sure of its frequency.",
                highest_hz / 1e3,
                highest_hz * super::logic::SAMPLES_IN_A_PWM_PERIOD / 1e3
            ),
            Self::DipsWhileRising => {
                format!("dips while it rises, {at}. Look for inrush current or a supply that starts twice.")
            }
            Self::RisesWhileFalling => format!("turns back up while it falls, {at}. Look for something that feeds it."),
            Self::DipsWhileOn => format!("dips below 90 % while it is on, {at}. Look for a load step."),
            Self::FalseStart => {
                format!("rises above 10 % and falls back {at}. Look for a false start, or an input that feeds it.")
            }
            Self::Ripple { limit_volts } => format!(
                "shows more than its {} mV of ripple. The probe's own noise may be the cause: measure it with AC \
                 coupling.",
                limit_volts * 1000.0
            ),
            Self::Offset { volts } => format!(
                "rests at {volts:.2} V when it is off. That may be the probe's offset, so its ranges are wider."
            ),
            Self::UnusualLevel { volts } => {
                format!(
                    "settles at {volts:.2} V, which is not its usual level. Check the mapping and the probe's scale."
                )
            }
            Self::TenTimesOff { volts, factor } => format!(
                "reads {volts:.2} V, which is ten times too {}. If the instrument does not know the probe's factor, \
                 set the probe's scale to {factor} (--probe {signal}={factor}).",
                if factor < 1.0 { "high" } else { "low" }
            ),
        };
        format!("{signal} {what}")
    }
}

/// Remarks of one kind make one sentence, however many there are.
#[derive(Debug, Default)]
pub struct Remarks {
    groups: Vec<Group>,
}

#[derive(Debug)]
struct Group {
    remark: Remark,
    first_times: Vec<Time>,
    count: usize,
}

impl Remarks {
    /// Something that holds for the whole channel.
    pub fn add(&mut self, remark: Remark) {
        self.add_at(remark, Time::ZERO);
    }

    pub fn add_at(&mut self, remark: Remark, time: Time) {
        match self.groups.iter_mut().find(|group| group.remark == remark) {
            None => self.groups.push(Group { remark, first_times: vec![time], count: 1 }),
            Some(group) => {
                group.count += 1;
                if group.first_times.len() < TIMES_LISTED {
                    group.first_times.push(time);
                }
            }
        }
    }

    #[cfg(test)]
    pub fn has(&self, remark: Remark) -> bool {
        self.groups.iter().any(|group| group.remark == remark)
    }

    pub fn sentences(&self, signal: &str) -> impl Iterator<Item = String> {
        self.groups.iter().map(move |Group { remark, first_times, count }| {
            let times: Vec<String> = first_times.iter().map(|time| time.round_to(Time::us(1)).to_string()).collect();
            let at = match count - times.len() {
                0 => format!("at {}", times.join(", ")),
                more => format!("at {} and {more} more times", times.join(", ")),
            };
            remark.in_words(signal, &at)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_remarks_of_one_kind_make_one_short_sentence() {
        let mut remarks = Remarks::default();
        for ms in 1..=6 {
            remarks.add_at(Remark::Glitch, Time::ms(ms));
        }
        let sentences: Vec<String> = remarks.sentences("PWM").collect();
        assert_eq!(sentences, ["PWM has a glitch at 1 ms, 2 ms, 3 ms, 4 ms and 2 more times, which is passed over."]);
    }
}
