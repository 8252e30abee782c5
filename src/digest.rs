//! SHA-256 over counts, numbers and texts, in an encoding that must never change.
//!
//! Numbers go in as their bits, so the spelling of a file does not alter a digest.

use rayon::prelude::*;
use sha2::{Digest, Sha256};

use crate::table::{EMPTY, Row};

/// Jobs are hashed in blocks of this many, so that threads can share the work.
const BLOCK: usize = 1024;

/// The bytes that a digest is taken over.
#[derive(Default)]
pub(crate) struct Record(Vec<u8>);

impl Record {
    pub fn whole(&mut self, number: u64) {
        self.0.extend(number.to_le_bytes());
    }

    pub fn count(&mut self, count: usize) {
        self.whole(count as u64);
    }

    pub fn text(&mut self, text: &str) {
        self.count(text.len());
        self.0.extend(text.as_bytes());
    }

    pub fn numbers(&mut self, numbers: &[f64]) {
        self.0.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
    }

    /// A row of so many machines, with each run of empty cells as minus its length.
    pub fn cells(&mut self, row: Row<'_>, machines: usize) {
        if row.machines.is_none()
            && !row.cells.iter().fold(false, |any, &cell| any | (cell == EMPTY))
        {
            return self.numbers(row.cells);
        }
        let mut next = 0;
        for (machine, cell) in
            row.filled().map(|(at, cell)| (at, Some(cell))).chain([(machines, None)])
        {
            if machine > next {
                self.numbers(&[-((machine - next) as f64)]);
            }
            self.numbers(cell.as_slice());
            next = machine + 1;
        }
    }

    /// Infinity stands for none, as in an empty cell.
    pub fn optional(&mut self, numbers: impl IntoIterator<Item = Option<f64>>) {
        numbers.into_iter().for_each(|number| self.numbers(&[number.unwrap_or(f64::INFINITY)]));
    }

    /// Adds the hash of each block of jobs, where `write` records one job.
    pub fn jobs(&mut self, jobs: usize, write: impl Fn(usize, &mut Self) + Sync) {
        let block = |block: usize| {
            let (mut hash, mut record) = (Sha256::new(), Self::default());
            for job in block * BLOCK..jobs.min((block + 1) * BLOCK) {
                record.0.clear();
                write(job, &mut record);
                hash.update(&record.0);
            }
            hash.finalize()
        };
        let blocks: Vec<_> = (0..jobs.div_ceil(BLOCK)).into_par_iter().map(block).collect();
        blocks.iter().for_each(|block| self.0.extend(block.as_slice()));
    }

    /// The digest, in hexadecimal.
    pub fn finish(self) -> String {
        Sha256::digest(&self.0).iter().map(|byte| format!("{byte:02x}")).collect()
    }
}
