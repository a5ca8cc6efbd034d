//! Which of a capture's commands get a mark. A display that is being drawn on is sent thousands of them.

use crate::time::{Span, Time};
use crate::timeline::SentCommand;

/// After this many marks, even listed commands are marked only where there is room.
const MOST_CLOSE_MARKS: usize = 32;

/// The commands in `view` that can be told apart. Those that the panel lists come first, so that they get their names.
///
/// `next_free` gives, for the time of a mark, the first time at which another one would not cover it.
pub fn commands_to_mark(commands: &[SentCommand], view: Span, next_free: impl Fn(Time) -> Time) -> Vec<SentCommand> {
    let first = commands.partition_point(|command| command.time() < view.start);
    let end = commands.partition_point(|command| command.time() <= view.end).max(first);
    let mut marked = Vec::new();
    for listed in [true, false] {
        let mut free_from = view.start;
        for command in commands[first..end].iter().filter(|command| command.signal.is_some() == listed) {
            // Two different listed commands both get a mark, however close they are.
            let is_another = marked.last().is_some_and(|last: &SentCommand| listed && last.signal != command.signal);
            if command.time() >= free_from || (is_another && marked.len() < MOST_CLOSE_MARKS) {
                marked.push(*command);
                free_from = next_free(command.time());
            }
        }
    }
    marked
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::panel::SignalId;
    use crate::time::Bounds;
    use crate::timeline::Moment;

    #[test]
    fn a_listed_command_is_marked_among_thousands_of_others() {
        let sent = |us: i64| SentCommand {
            at: Moment::seen(Time::us(us), Bounds::exactly(Time::us(us))),
            code: Some(0x2C),
            signal: [5_432, 5_433].iter().position(|listed| *listed == us).map(SignalId),
        };
        let commands: Vec<SentCommand> = (0..10_000).map(sent).collect();
        let marked = commands_to_mark(&commands, Span::new(Time::ms(4), Time::ms(6)), |time| time + Time::ms(1));
        let times: Vec<Time> = marked.iter().map(SentCommand::time).collect();
        assert_eq!(times, [5_432, 5_433, 4_000, 5_000, 6_000].map(Time::us));
    }
}
