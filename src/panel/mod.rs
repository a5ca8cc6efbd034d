//! What a datasheet says: signals, parameters, rules, video timing, pixels and EDID.

mod definition;
mod display;
mod edge;
pub mod library;
mod limits;
mod mode;
mod network;
mod resolve;
mod sequence;

pub use definition::{Definition, Evidence, Kind, LogicLevels, Parameter, RailVolts, Role, Rule, Signal, Sum};
pub use display::{Colours, Counts, EdidFacts, Figures, LvdsMapping, Order, Pin, Pixels, Stripes, Video};
pub use edge::{Direction, Edge, EdgeName, Level};
pub use limits::{Limit, Limits, TICK};
pub use mode::Mode;
pub use network::{Constraint, Network};
pub use resolve::Problem;
pub use sequence::{EdgeId, Interval, Panel, ParameterId, SignalId, StateRule, Total};
