//! Common factors, found and taken out without a division for each number.

/// A factor that numbers have in common. It divides by multiplying, which is exact for multiples.
#[derive(Clone, Copy)]
pub struct Step {
    pub size: u64,
    shift: u32,
    /// The inverse of the odd part, modulo 2^64.
    inverse: u64,
    greatest_quotient: u64,
}

impl Step {
    pub const ONE: Self = Self { size: 1, shift: 0, inverse: 1, greatest_quotient: u64::MAX };

    fn new(size: u64) -> Self {
        let shift = size.trailing_zeros();
        let odd = size >> shift;
        // Newton's method: each round doubles the three bits that are right at the start.
        let refine = |it: u64, _| it.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(it)));
        Self { size, shift, inverse: (0..5).fold(odd, refine), greatest_quotient: u64::MAX / size }
    }

    /// The greatest common divisor of the distances of `values` from the `least` of them.
    pub fn common_to(values: &[u64], least: u64) -> Self {
        let mut distances = values.iter().map(|it| it.wrapping_sub(least));
        let mut size = distances.find(|&it| it != 0).unwrap_or(1);
        while size > 1 {
            let step = Self::new(size);
            let Some(mut other) = distances.find(|&it| !step.divides(it)) else {
                // Distances from a centre must fit a signed number to be divided exactly.
                let is_narrow = values.iter().all(|it| it.wrapping_sub(least) as i64 >= 0);
                return if is_narrow { step } else { Self::ONE };
            };
            while other != 0 {
                (size, other) = (other, size % other);
            }
        }
        Self::ONE
    }

    #[inline(always)]
    pub fn divides(self, number: u64) -> bool {
        number.wrapping_mul(self.inverse).rotate_right(self.shift) <= self.greatest_quotient
    }

    #[inline(always)]
    pub fn divide(self, multiple: u64) -> u64 {
        (multiple >> self.shift).wrapping_mul(self.inverse)
    }

    #[inline(always)]
    pub fn divide_signed(self, multiple: u64) -> u64 {
        ((multiple as i64 >> self.shift) as u64).wrapping_mul(self.inverse)
    }
}
