//! The states of a chain whose state is a list of counts, numbered as a breadth-first search meets them.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::Graph;
use crate::error::Result;
use crate::job::Meter;

/// Tells of the target and the rate of each transition out of a state.
pub(super) type Ways<'a> = &'a mut dyn FnMut(&[u32], &mut dyn FnMut(&[u32], f64));

/// The reachable states, packed, and the rates between them.
pub struct Explored {
    /// All states end to end, at seven bits to a byte, and where each begins.
    bytes: Vec<u8>,
    starts: Vec<u32>,
    numbers: HashTable<u32>,
    pub graph: Graph,
}

fn pack(state: &[u32], bytes: &mut Vec<u8>) {
    for &count in state {
        let mut rest = count;
        while rest > 127 {
            bytes.push(rest as u8 | 128);
            rest >>= 7;
        }
        bytes.push(rest as u8);
    }
}

impl Explored {
    /// `allow` may refuse the number of states found so far.
    pub async fn from(
        start: &[u32],
        ways: Ways<'_>,
        allow: &dyn Fn(usize) -> Result<()>,
        meter: &Meter,
    ) -> Result<Self> {
        let (graph, numbers) = (Graph::with_capacity(0, 0), HashTable::new());
        let (mut found, mut state) = (Self { bytes: Vec::new(), starts: vec![0], numbers, graph }, Vec::new());
        found.enter(start);
        while found.graph.len() < found.len() {
            found.read(found.graph.len(), &mut state);
            let mut steps = 0;
            ways(&state, &mut |target, rate| {
                steps += 8 + target.len() / 2;
                if rate > 0.0 {
                    let to = found.enter(target);
                    found.graph.add(to, rate);
                }
            });
            found.graph.end_row();
            let (states, arcs) = (found.len(), found.graph.size() - found.graph.len());
            // The states themselves count as numbers that are kept.
            Graph::check_size(states as f64, arcs as f64, 2 + found.bytes.len() / states / 4)?;
            allow(states)?;
            meter.spend(steps).await?;
        }
        Ok(found)
    }

    /// The number of a state, which is new or not.
    fn enter(&mut self, state: &[u32]) -> usize {
        let (start, count) = (self.bytes.len(), self.len());
        pack(state, &mut self.bytes);
        let (bytes, starts) = (&self.bytes, &self.starts);
        let packed = |&number: &u32| &bytes[starts[number as usize] as usize..starts[number as usize + 1] as usize];
        let (hash, is_same) =
            (FxBuildHasher.hash_one(&bytes[start..]), |number: &u32| *packed(number) == bytes[start..]);
        let entry = self.numbers.entry(hash, is_same, |number| FxBuildHasher.hash_one(packed(number)));
        let number = *entry.or_insert(count as u32).get() as usize;
        if number == count {
            self.starts.push(self.bytes.len() as u32)
        } else {
            self.bytes.truncate(start)
        }
        number
    }

    /// The number of a state that was found.
    pub fn number_of(&self, state: &[u32]) -> Option<usize> {
        let mut bytes = Vec::new();
        pack(state, &mut bytes);
        let number =
            self.numbers.find(FxBuildHasher.hash_one(&bytes[..]), |&number| *self.packed(number as usize) == bytes);
        number.map(|&number| number as usize)
    }

    fn packed(&self, number: usize) -> &[u8] {
        &self.bytes[self.starts[number] as usize..self.starts[number + 1] as usize]
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn read(&self, number: usize, state: &mut Vec<u32>) {
        let (mut count, mut shift) = (0, 0);
        state.clear();
        for &byte in self.packed(number) {
            (count, shift) = (count | u32::from(byte & 127) << shift, shift + 7);
            if byte < 128 {
                state.push(std::mem::take(&mut count));
                shift = 0;
            }
        }
    }
}
