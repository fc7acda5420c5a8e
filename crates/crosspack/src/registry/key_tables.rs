//! Verifies thousands of signatures by one key in about half the time.
//!
//! A signature `(R, s)` holds if `R = s·B - k·A`. `A` is the key, `B` the curve's base point, and `k`
//! a hash of `R`, `A` and the file. Most of the time goes to those two products. A registry has one
//! key, so both can be looked up in tables. Unlike verifying in batches, that changes no verdict.

use curve25519_dalek::constants::ED25519_BASEPOINT_POINT;
use curve25519_dalek::{EdwardsPoint, Scalar};
use ed25519_dalek::{Signature, VerifyingKey};
use sha2::{Digest, Sha512};

/// Making the tables takes about as long as verifying this many signatures without them.
pub(super) const WORTHWHILE_FROM: usize = 200;

pub(super) struct KeyTables {
    key: VerifyingKey,
    of_base: Multiples,
    of_key: Multiples,
}

impl KeyTables {
    pub(super) fn new(key: VerifyingKey) -> Self {
        let [of_base, of_key] = [ED25519_BASEPOINT_POINT, key.to_edwards()].map(Multiples::of);
        Self { key, of_base, of_key }
    }

    /// The verdict of `VerifyingKey::verify`.
    pub(super) fn verifies(&self, bytes: &[u8], signature: &Signature) -> bool {
        let s = Scalar::from_canonical_bytes(*signature.s_bytes());
        let Some(s) = s.into_option() else { return false };
        let hash = Sha512::new().chain_update(signature.r_bytes()).chain_update(self.key);
        let k = Scalar::from_hash(hash.chain_update(bytes));
        let expected = self.of_base.times(s) - self.of_key.times(k);
        expected.compress().as_bytes() == signature.r_bytes()
    }
}

/// For each of a number's 32 bytes, what each value of that byte adds to its product with one point.
struct Multiples(Vec<Vec<EdwardsPoint>>);

impl Multiples {
    fn of(mut unit: EdwardsPoint) -> Self {
        let mut rows = Vec::new();
        for _ in 0..32 {
            let (mut row, mut sum) = (Vec::with_capacity(256), EdwardsPoint::default());
            for _ in 0..256 {
                row.push(sum);
                sum += unit;
            }
            rows.push(row);
            unit = sum;
        }
        Self(rows)
    }

    fn times(&self, factor: Scalar) -> EdwardsPoint {
        self.0.iter().zip(factor.to_bytes()).map(|(row, byte)| &row[usize::from(byte)]).sum()
    }
}
