//! Weights as people write them: `12`, `0.25`, `0,25`, `1,234.5`, `1 234`, `25%`, `1/4`, `2.5e-3`.

use super::error::Problem;

/// Marks that only ever set thousands apart.
const SPACERS: [char; 7] = [' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’', '_'];

/// Which mark comes before the decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

/// An exact number.
#[derive(Clone, Copy, Debug)]
pub struct Fraction {
    pub numerator: u128,
    pub denominator: u128,
}

impl Fraction {
    pub fn value(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }

    fn same_as(self, other: Self) -> bool {
        (self.numerator, self.denominator) == (other.numerator, other.denominator)
    }
}

/// A weight's text under both conventions; at least one reads it.
#[derive(Clone, Copy, Debug)]
pub struct Number {
    with_point: Option<Fraction>,
    with_comma: Option<Fraction>,
    pub is_percentage: bool,
}

impl Number {
    pub fn parse(text: &str) -> Result<Self, Problem> {
        let unsigned = text.trim().trim_start_matches(['+', '-', '−', '–']);
        let digits = unsigned.strip_suffix('%').map_or(unsigned, str::trim_end);
        let number = Self {
            with_point: read(digits, '.', ','),
            with_comma: read(digits, ',', '.'),
            is_percentage: digits.len() < unsigned.len(),
        };
        match number.with_point.or(number.with_comma) {
            None => Err(Problem::NotANumber(text.into())),
            Some(value)
                if value.numerator > 0 && text.trim().trim_start_matches('+') != unsigned =>
            {
                Err(Problem::Negative(text.into()))
            }
            Some(_) => Ok(number),
        }
    }

    pub fn is_numeric(text: &str) -> bool {
        !matches!(Self::parse(text), Err(Problem::NotANumber(_)))
    }

    /// The convention that this number gives away.
    pub fn evidence(self) -> Option<DecimalMark> {
        match (self.with_point, self.with_comma) {
            (Some(_), None) => Some(DecimalMark::Point),
            (None, Some(_)) => Some(DecimalMark::Comma),
            _ => None,
        }
    }

    /// `None` if it has two readings and no mark is given.
    pub fn resolve(self, mark: Option<DecimalMark>) -> Option<Fraction> {
        match (self.with_point, self.with_comma, mark) {
            (Some(point), Some(comma), None) => point.same_as(comma).then_some(point),
            (point, comma, Some(DecimalMark::Comma)) => comma.or(point),
            (point, comma, _) => point.or(comma),
        }
    }
}

fn read(text: &str, decimal_mark: char, group_mark: char) -> Option<Fraction> {
    if let Some((above, below)) = text.split_once('/') {
        let denominator = whole(below.trim()).filter(|&it| it > 0)?;
        return Some(Fraction { numerator: whole(above.trim())?, denominator });
    }
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (integer, decimals) = mantissa.split_once(decimal_mark).unwrap_or((mantissa, ""));
    let mut groups = integer.split(|it| it == group_mark || SPACERS.contains(&it));
    let mut digits = groups.next()?.to_owned();
    let may_group = (1..=3).contains(&digits.len()) && !digits.starts_with('0') && mantissa == text;
    for group in groups {
        digits += (may_group && group.len() == 3).then_some(group)?;
    }
    let numerator = whole(&(digits + decimals))?;
    let shift = i32::from(exponent.parse::<i8>().ok()?) - i32::try_from(decimals.len()).ok()?;
    let power = 10u128.checked_pow(shift.unsigned_abs())?;
    Some(match shift {
        0.. => Fraction { numerator: numerator.checked_mul(power)?, denominator: 1 },
        _ => Fraction { numerator, denominator: power },
    })
}

fn whole(digits: &str) -> Option<u128> {
    digits.parse().ok().filter(|_| !digits.starts_with('+'))
}
