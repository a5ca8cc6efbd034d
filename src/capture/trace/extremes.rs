//! The lowest and the highest of some samples.

/// In volts.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Extremes {
    pub min: f32,
    pub max: f32,
}

impl Extremes {
    /// Of no samples. Joining it changes nothing.
    pub(super) const NONE: Self = Self { min: f32::INFINITY, max: f32::NEG_INFINITY };

    #[inline(always)]
    pub(in crate::capture) fn between(a: f32, b: f32) -> Self {
        Self { min: lower(a, b), max: higher(a, b) }
    }

    #[inline(always)]
    pub(super) fn of(volts: &[f32]) -> Self {
        Self { min: reduce(volts, Self::NONE.min, lower), max: reduce(volts, Self::NONE.max, higher) }
    }

    #[inline(always)]
    pub(super) fn join(self, other: Self) -> Self {
        Self { min: lower(other.min, self.min), max: higher(other.max, self.max) }
    }

    pub(super) fn join_all(entries: &[Self]) -> Self {
        // Four at a time, so that no comparison waits for the one before it.
        let (groups, rest) = entries.as_chunks::<4>();
        let lanes =
            groups.iter().fold([Self::NONE; 4], |lanes, group| std::array::from_fn(|n| lanes[n].join(group[n])));
        lanes.iter().chain(rest).copied().fold(Self::NONE, Self::join)
    }
}

// The compiler turns these comparisons into vector instructions, but not `f32::min`. A trace holds no NaN.
#[inline(always)]
fn lower(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
fn higher(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// Takes eight samples at a time. The last eight may overlap the others, which changes no extreme.
#[inline(always)]
fn reduce(volts: &[f32], none: f32, pick: impl Fn(f32, f32) -> f32) -> f32 {
    let Some(last) = volts.last_chunk::<8>() else { return volts.iter().copied().fold(none, pick) };
    let groups = volts.as_chunks::<8>().0.iter();
    let lanes = groups.fold(*last, |lanes, group| std::array::from_fn(|n| pick(lanes[n], group[n])));
    let [a, b, c, d] = std::array::from_fn(|n| pick(lanes[n], lanes[n + 4]));
    pick(pick(a, c), pick(b, d))
}
