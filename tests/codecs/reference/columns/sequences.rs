//! `format/columns.md`, section 1.

use super::super::codecs::stream;
use super::super::input::Input;
use super::super::{Invalid, Result, require};

const FRAME: usize = 1024;
const GROUP: usize = 64;

/// A sequence of depth 0.
pub fn sequence(input: &mut Input, n: usize) -> Result<Vec<u64>> {
    Reader { input, depth: 0, allowance: 32 * n }.sequence(n)
}

fn unzigzag(v: u64) -> u64 {
    if v.is_multiple_of(2) { v >> 1 } else { !(v >> 1) }
}

struct Reader<'i, 'a> {
    input: &'i mut Input<'a>,
    depth: usize,
    /// How many more integers the inner sequences may hold.
    allowance: usize,
}

impl Reader<'_, '_> {
    fn wide(&mut self) -> Result<u64> {
        let mut value = 0;
        for group in 0..10 {
            let byte = u64::from(self.input.byte()?);
            value += (byte % 128) << (7 * group);
            if byte < 128 {
                return Ok(unzigzag(value));
            }
        }
        Err(Invalid::Varint)
    }

    /// A sequence inside the current one.
    fn inner(&mut self, n: usize) -> Result<Vec<u64>> {
        self.allowance = self.allowance.checked_sub(n).ok_or(Invalid::Length)?;
        self.depth += 1;
        let integers = self.sequence(n);
        self.depth -= 1;
        integers
    }

    /// The same, where no integer may be over `limit`.
    fn inner_up_to(&mut self, n: usize, limit: usize) -> Result<Vec<usize>> {
        let integers = self.inner(n)?;
        require(integers.iter().all(|&v| v <= limit as u64), Invalid::Field)?;
        Ok(integers.into_iter().map(|v| v as usize).collect())
    }

    fn sequence(&mut self, n: usize) -> Result<Vec<u64>> {
        if n == 0 {
            return Ok(Vec::new());
        }
        require(self.depth < 16, Invalid::Length)?;
        let f = usize::from(self.input.byte()?);
        match f {
            0..=64 => self.packed(n, f),
            72..=127 => self.golomb(n, f - 72),
            128..=135 => self.bins(n, f - 128),
            136..=143 => self.planes(n, f - 135),
            144 => Ok(vec![self.wide()?; n]),
            145 => self.delta(n),
            146 => self.offset(n, |v| v),
            147 => self.offset(n, unzigzag),
            148 => self.patch(n),
            149 => self.linear(n),
            150 => self.split(n),
            _ => Err(Invalid::Field),
        }
    }

    fn packed(&mut self, n: usize, f: usize) -> Result<Vec<u64>> {
        let mut bits = self.input.bits();
        (0..n).map(|_| bits.integer(f)).collect()
    }

    fn planes(&mut self, n: usize, count: usize) -> Result<Vec<u64>> {
        let mut integers = vec![0; n];
        for plane in 0..count {
            for (integer, byte) in integers.iter_mut().zip(stream(self.input, n)?) {
                *integer += u64::from(byte) << (8 * plane);
            }
        }
        Ok(integers)
    }

    fn delta(&mut self, n: usize) -> Result<Vec<u64>> {
        let mut integers = vec![self.wide()?];
        for (before, v) in self.inner(n - 1)?.into_iter().enumerate() {
            integers.push(integers[before].wrapping_add(v));
        }
        Ok(integers)
    }

    fn offset(&mut self, n: usize, steps: fn(u64) -> u64) -> Result<Vec<u64>> {
        let (base, step) = (self.wide()?, self.wide()?);
        let integer = |v| base.wrapping_add(step.wrapping_mul(steps(v)));
        Ok(self.inner(n)?.into_iter().map(integer).collect())
    }

    /// Section 1.1.
    fn golomb(&mut self, n: usize, k: usize) -> Result<Vec<u64>> {
        let (mut bits, mut integers) = (self.input.bits(), Vec::new());
        for _ in 0..n {
            let mut z = 0;
            while bits.bit()? == 0 {
                z += 1;
                require(z + k <= 55, Invalid::Codeword)?;
            }
            integers.push((1 << (z + k)) + bits.integer(z + k)? - (1 << k));
        }
        Ok(integers)
    }

    /// Section 1.2.
    fn bins(&mut self, n: usize, p: usize) -> Result<Vec<u64>> {
        let bytes = stream(self.input, n)?;
        let (mut bits, mut integers) = (self.input.bits(), Vec::new());
        for b in bytes.into_iter().map(usize::from) {
            let e = (b >> p).saturating_sub(1);
            require(e + p < 64, Invalid::Field)?;
            integers.push((((b - (e << p)) as u64) << e) + bits.integer(e)?);
        }
        Ok(integers)
    }

    /// Section 1.3.
    fn patch(&mut self, n: usize) -> Result<Vec<u64>> {
        let mut integers = self.inner(n)?;
        let m = self.input.varint_in(1..=n / 2)?;
        let (gaps, replacements) = (self.inner_up_to(m, n)?, self.inner(m)?);
        let mut ahead = integers.iter_mut();
        for (gap, replacement) in gaps.into_iter().zip(replacements) {
            *ahead.nth(gap).ok_or(Invalid::Offset)? = replacement;
        }
        Ok(integers)
    }

    /// Section 1.4.
    fn linear(&mut self, n: usize) -> Result<Vec<u64>> {
        let orders = self.inner_up_to(n.div_ceil(FRAME), 16)?;
        for (frame, &order) in orders.iter().enumerate() {
            require(order <= (n - frame * FRAME).min(FRAME) / 4, Invalid::Field)?;
        }
        let shifts = self.inner_up_to(n.div_ceil(FRAME), 32)?;
        let mut weights = self.inner(orders.iter().sum())?.into_iter();
        let residuals = self.inner(n)?;

        let run = n.div_ceil(FRAME).div_ceil(8).max(8) * FRAME;
        let extended = |integer: u64| i64::from(integer as i32) as u64;
        let mut x: Vec<u64> = Vec::new();
        for ((residuals, order), s) in residuals.chunks(FRAME).zip(orders).zip(shifts) {
            let w: Vec<_> = weights.by_ref().take(order).map(extended).collect();
            for &r in residuals {
                let so_far = &x[x.len() / run * run..];
                let products = w.iter().zip(so_far.iter().rev()).map(|(w, &x)| w.wrapping_mul(x));
                let start = (unzigzag(r) << (10 + s)) + (1 << (9 + s));
                let t = products.fold(start, u64::wrapping_add);
                x.push(extended((t >> (10 + s)) << s));
            }
        }
        Ok(x)
    }

    /// Section 1.5.
    fn split(&mut self, n: usize) -> Result<Vec<u64>> {
        let levels = self.inner_up_to(n.div_ceil(GROUP), 56)?;
        let places: Vec<_> = (0..n).filter(|i| levels[i / GROUP] != 0).collect();
        let (mut bits, mut integers) = (self.input.bits(), vec![0; n]);
        for &i in &places {
            integers[i] = bits.integer(levels[i / GROUP] - 1)?;
        }
        for (&i, h) in places.iter().zip(self.inner(places.len())?) {
            integers[i] += h << (levels[i / GROUP] - 1);
        }
        Ok(integers)
    }
}
