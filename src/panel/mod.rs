//! What a datasheet says about a panel's power sequence.
//!
//! A panel file is read into a [`Definition`], which holds it field for field. [`Panel::new`] checks that for mistakes
//! and gives a [`Panel`], in which names have become ids. Everything else in panelseq works with a `Panel`.
//!
//! A panel has signals, each signal has edges, and each row (a [`Parameter`]) limits the time between two edges.
//! Start reading at `definition.rs`, then `sequence.rs`.
//!
//! | File | Holds |
//! | --- | --- |
//! | `definition`, `signal`, `edge`, `limits` | The sequence as the file gives it |
//! | `display`, `mode` | The file's optional parts: pixels, video timing, pins and EDID |
//! | `resolve/`, `problem` | From a `Definition` to a `Panel`, or to a mistake and its line |
//! | `sequence` | `Panel`, and the questions that it answers |
//! | `phases`, `frames` | Which edges belong to power-on; how long a frame is |
//! | `constraints`, `network` | What a plan must meet, and whether it all can hold |
//! | `waits` | How long a board must wait for what the panel does in its own time |
//! | `library` | The built-in panels and the user's own |

mod constraints;
mod definition;
mod display;
mod edge;
mod frames;
pub mod library;
mod limits;
mod mode;
mod network;
mod phases;
mod problem;
mod resolve;
mod sequence;
mod signal;
mod waits;

pub use constraints::RuleGap;
pub use definition::{DatasheetFile, Definition, Evidence, Parameter, Rule, Sum};
pub use display::{Colours, Counts, EdidFacts, Figures, LvdsMapping, Order, Pin, Pixels, Stripes, Video};
pub use edge::{Direction, Edge, EdgeName, Level, MOST_PULSES, Mark};
pub use limits::{Basis, Limit, Limits, TICK};
pub use mode::Mode;
pub use network::{Constraint, ConstraintSource, Network};
pub use problem::{Problem, UnknownName};
pub use sequence::{EdgeId, Interval, Panel, ParameterId, SignalId, StateRule, Total};
pub use signal::{Dip, Kind, LogicLevels, Phase, PwmLimits, RailVolts, Role, Signal};
pub use waits::WaitForPanel;
