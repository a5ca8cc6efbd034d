//! Numbers as files print them, kept as digits and a power of ten so that times stay exact.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Decimal {
    pub digits: i64,
    /// The power of ten of the last digit.
    pub exponent: i32,
}

/// Exponents beyond this are cut to it. Such volts are zero or out of range either way.
const LARGEST_EXPONENT: i32 = 64;
static FLOAT_POWERS: [f64; 2 * LARGEST_EXPONENT as usize + 1] = {
    let (mut powers, mut power, mut n) = ([1.0; _], 1.0, 1);
    while n <= LARGEST_EXPONENT {
        power *= 10.0;
        powers[(LARGEST_EXPONENT + n) as usize] = power;
        powers[(LARGEST_EXPONENT - n) as usize] = 1.0 / power;
        n += 1;
    }
    powers
};

pub static POWERS: [i64; 19] = {
    let (mut powers, mut n) = ([1; _], 1);
    while n < 19 {
        powers[n] = powers[n - 1] * 10;
        n += 1;
    }
    powers
};

impl Decimal {
    pub const fn whole(digits: i64) -> Self {
        Self { digits, exponent: 0 }
    }

    /// Reads all of `text`, such as `-1.25e-3`. Digits past the 19th or so are dropped.
    pub fn parse(text: &[u8], point: u8) -> Option<Self> {
        let (negative, text) = split_sign(text);
        let (mantissa, power) = match text.iter().position(|byte| matches!(byte, b'e' | b'E')) {
            Some(at) => (&text[..at], parse_exponent(&text[at + 1..])?),
            None => (text, 0),
        };
        let (mut digits, mut exponent, mut in_fraction, mut is_full) = (0_i64, power, false, false);
        for &byte in mantissa {
            if byte == point && !in_fraction {
                in_fraction = true;
                continue;
            }
            let digit = char::from(byte).to_digit(10)?;
            match digits.checked_mul(10).and_then(|tens| tens.checked_add(digit.into())).filter(|_| !is_full) {
                Some(more) => (digits, exponent) = (more, exponent - i32::from(in_fraction)),
                None => (is_full, exponent) = (true, exponent + i32::from(!in_fraction)),
            }
        }
        let digits = if negative { -digits } else { digits };
        (mantissa.len() > usize::from(in_fraction)).then_some(Self { digits, exponent })
    }

    #[inline(always)]
    pub fn to_f64(self) -> f64 {
        self.digits as f64
            * FLOAT_POWERS[(self.exponent.clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT) + LARGEST_EXPONENT) as usize]
    }

    #[inline(always)]
    pub fn times_ten_to(self, power: i32) -> Self {
        Self { exponent: self.exponent + power, ..self }
    }

    /// The nearest whole number, unless it is absurdly large. Halves round away from zero.
    #[inline(always)]
    pub fn rounded(self) -> Option<i128> {
        match POWERS.get(self.exponent.unsigned_abs() as usize) {
            Some(&power) if self.exponent >= 0 => Some(i128::from(self.digits) * i128::from(power)),
            Some(&power) => {
                let size = (self.digits.unsigned_abs() + power as u64 / 2) / power as u64;
                Some(i128::from(size) * i128::from(self.digits.signum()))
            }
            None => (self.exponent < 0 || self.digits == 0).then_some(0),
        }
    }

    pub fn is_whole(self) -> bool {
        let divisor = POWERS.get(self.exponent.min(0).unsigned_abs() as usize);
        divisor.map_or(self.digits == 0, |divisor| self.digits % divisor == 0)
    }

    /// The level, if this is exactly 0 or 1.
    pub fn as_level(self) -> Option<bool> {
        self.rounded().filter(|value| self.is_whole() && (0..=1).contains(value)).map(|value| value == 1)
    }
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

fn parse_exponent(text: &[u8]) -> Option<i32> {
    let (negative, text) = split_sign(text);
    let size = (1..=4).contains(&text.len()).then_some(text)?;
    let size = size.iter().try_fold(0, |sum, &byte| Some(sum * 10 + char::from(byte).to_digit(10)? as i32))?;
    Some(if negative { -size } else { size })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn picoseconds(text: &str) -> Option<i128> {
        Decimal::parse(text.as_bytes(), b'.')?.times_ten_to(12).rounded()
    }

    #[test]
    fn times_are_exact_to_the_picosecond() {
        assert_eq!(picoseconds("59.907295999999995"), Some(59_907_296_000_000));
        assert_eq!(picoseconds("-00.049280000000"), Some(-49_280_000_000));
        assert_eq!(picoseconds("+998.000E-006"), Some(998_000_000));
        assert_eq!(picoseconds("123456.7890123456789012345"), Some(123_456_789_012_345_679));
        assert_eq!(picoseconds(".5"), Some(500_000_000_000));
    }

    #[test]
    fn what_is_no_number_is_refused() {
        for text in ["", "-", ".", "e5", "1e", "1.2.3", "1,5", "0x10", "1e99999", "1e30"] {
            assert_eq!(picoseconds(text), None, "{text}");
        }
    }
}
