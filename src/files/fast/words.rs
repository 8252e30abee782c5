//! Numbers between blanks, indexed so that any job's times can be found without reading the others.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::prelude::*;

use super::CHUNK_BYTES;
use super::number::parse_time;
use crate::table::{Matrix, Names};

/// Few enough that a block's count of words fits a byte, which lets the count be vectorised.
const BLOCK_BYTES: usize = 128;

fn is_blank(byte: u8) -> bool {
    byte <= b' '
}

pub(in crate::files) struct Words<'a> {
    text: &'a str,
    /// The number of words that start in each block or before it.
    up_to: Vec<usize>,
}

impl<'a> Words<'a> {
    pub fn index(text: &'a str) -> Self {
        let bytes = text.as_bytes();
        let count = |block: usize| {
            let (start, end) = (block * BLOCK_BYTES, bytes.len().min((block + 1) * BLOCK_BYTES));
            let first = u8::from(start == 0 && !is_blank(bytes[0]));
            let pairs = bytes[start.max(1) - 1..].iter().zip(&bytes[start.max(1)..end]);
            let starts = pairs.map(|(&before, &byte)| u8::from(is_blank(before) & !is_blank(byte)));
            usize::from(starts.fold(first, u8::wrapping_add))
        };
        let blocks = 0..bytes.len().div_ceil(BLOCK_BYTES);
        let mut up_to: Vec<usize> = if bytes.len() <= CHUNK_BYTES {
            blocks.map(count).collect()
        } else {
            blocks.into_par_iter().with_min_len(CHUNK_BYTES / BLOCK_BYTES).map(count).collect()
        };
        let mut total = 0;
        for count in &mut up_to {
            total += *count;
            *count = total;
        }
        Self { text, up_to }
    }

    pub fn len(&self) -> usize {
        self.up_to.last().copied().unwrap_or(0)
    }

    /// The word numbered `index`, which is empty if there is none.
    pub fn get(&self, index: usize) -> &'a str {
        self.from(index).next().unwrap_or("")
    }

    /// The words from the one numbered `index` on.
    pub fn from(&self, index: usize) -> impl Iterator<Item = &'a str> + use<'a> {
        self.text[self.offset(index)..].split(|c| c <= ' ').filter(|word| !word.is_empty())
    }

    fn offset(&self, index: usize) -> usize {
        let bytes = self.text.as_bytes();
        let block = self.up_to.partition_point(|&count| count <= index);
        let mut count = block.checked_sub(1).map_or(0, |before| self.up_to[before]);
        let start = bytes.len().min(block * BLOCK_BYTES);
        let mut after_blank = start == 0 || is_blank(bytes[start - 1]);
        let found = bytes[start..].iter().position(|&byte| {
            count += usize::from(after_blank & !is_blank(byte));
            after_blank = is_blank(byte);
            count > index
        });
        found.map_or(bytes.len(), |found| start + found)
    }

    /// In name order, the plain times that are listed job by job from the word numbered `start`.
    pub fn read_matrix(&self, start: usize, jobs: &Names, machines: &Names) -> Option<Matrix> {
        let (positions, order) = (jobs.positions(), machines.listed().collect::<Vec<_>>());
        let gave_up = AtomicBool::new(false);
        let times = Matrix::build(jobs.len(), machines.len(), |job, row| {
            let offset = self.offset(start + positions[job] as usize * order.len());
            if read_row(&self.text.as_bytes()[offset..], &order, row).is_none() {
                gave_up.store(true, Relaxed);
            }
        });
        (!gave_up.into_inner()).then_some(times)
    }
}

#[inline]
fn read_row(mut rest: &[u8], order: &[usize], row: &mut [f64]) -> Option<()> {
    for &machine in order {
        while let [byte, after @ ..] = rest
            && is_blank(*byte)
        {
            rest = after;
        }
        let (time, length) = parse_time(rest)?;
        row[machine] = time;
        rest = match &rest[length..] {
            [byte, after @ ..] => is_blank(*byte).then_some(after)?,
            [] => &[],
        };
    }
    Some(())
}
