//! Gives each distinct token a number.

use std::borrow::Cow;

use foldhash::HashMap;

/// A shorter token fits in its key, behind a 1 that marks its start.
const PACKED_BYTES: usize = 12;

#[derive(Default)]
pub struct Symbols<'t> {
    /// Most tokens are here, which spares a look into a far part of the text.
    short: HashMap<[u32; 3], u32>,
    long: HashMap<Cow<'t, str>, u32>,
    /// The numbers below this belong to identical subtrees.
    reserved: u32,
}

impl<'t> Symbols<'t> {
    /// Starts after `reserved` numbers, with room for the tokens of about `bytes` of text.
    pub fn after(reserved: usize, bytes: usize) -> Symbols<'t> {
        let mut symbols = Symbols {
            reserved: reserved as u32,
            ..Symbols::default()
        };
        symbols.short.reserve((bytes / 16).min(1 << 14));
        symbols
    }

    pub fn id(&mut self, token: Cow<'t, str>) -> u32 {
        let next = self.len();
        if token.len() >= PACKED_BYTES {
            return *self.long.entry(token).or_insert(next);
        }
        let packed = token
            .bytes()
            .fold(1, |packed: u128, byte| packed << 8 | u128::from(byte));
        let key = [packed as u32, (packed >> 32) as u32, (packed >> 64) as u32];
        *self.short.entry(key).or_insert(next)
    }

    /// The first number that nothing has.
    pub fn len(&self) -> u32 {
        self.reserved + (self.short.len() + self.long.len()) as u32
    }
}
