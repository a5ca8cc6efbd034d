//! What the user can say about a file when detection is not enough.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use serde::{Deserialize, Serialize};

use crate::store::is_default;
use crate::time::Time;

/// A file to read, and how.
#[derive(Debug, Clone, PartialEq)]
pub struct CaptureFile {
    pub path: PathBuf,
    pub options: ImportOptions,
}

/// Anything left unset is detected. Bench files store this, so fields are only ever added.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ImportOptions {
    /// Counted from 1; 0 says that the table has no time column.
    #[serde(skip_serializing_if = "is_default")]
    pub time_column: Option<usize>,
    /// What 1 in the time column stands for.
    #[serde(skip_serializing_if = "is_default")]
    pub time_unit: Option<Time>,
    /// In hertz. It gives the time base of a file without one, and the resolution of a list of changes.
    #[serde(skip_serializing_if = "is_default")]
    pub sample_rate: Option<f64>,
    /// Volts for each 1 in an analog column, in place of the unit that the file states or implies.
    #[serde(skip_serializing_if = "is_default")]
    pub scale: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub separator: Option<char>,
    #[serde(skip_serializing_if = "is_default")]
    pub decimal: Option<char>,
    /// Added to every time of the file.
    #[serde(skip_serializing_if = "is_default")]
    pub offset: Time,
}

/// Shared between the thread that reads and the one that shows how far it is.
#[derive(Debug, Default)]
pub struct Progress {
    done: AtomicU64,
    total: AtomicU64,
    cancelled: AtomicBool,
}

impl Progress {
    /// From 0 to 1.
    pub fn fraction(&self) -> f32 {
        let (done, total) = (self.done.load(Ordering::Relaxed), self.total.load(Ordering::Relaxed));
        (done as f32 / total.max(1) as f32).min(1.0)
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }
}
