//! The names along one side of a table.

use std::fmt::Write;
use std::ops::Index;

use rayon::prelude::*;

use super::limits;
use crate::text::{grouped, quoted};

/// Strings in one allocation, since a table can have millions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct NameList {
    text: String,
    ends: Vec<usize>,
}

impl NameList {
    /// `j1`, `j2`, … for a table that has no names.
    pub fn numbered(prefix: char, count: usize) -> Self {
        let mut list = Self::default();
        for number in 1..=count {
            let _ = write!(list.text, "{prefix}{number}");
            list.ends.push(list.text.len());
        }
        list
    }

    pub fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    pub fn append(&mut self, other: &Self) {
        self.ends.extend(other.ends.iter().map(|end| end + self.text.len()));
        self.text.push_str(&other.text);
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len()).map(|index| &self[index])
    }
}

impl Index<usize> for NameList {
    type Output = str;

    fn index(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[index]]
    }
}

impl<S: AsRef<str>> FromIterator<S> for NameList {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut list = Self::default();
        names.into_iter().for_each(|name| list.push(name.as_ref()));
        list
    }
}

/// Distinct names, indexed in code-point order, that remember how they were listed.
#[derive(Clone, Debug)]
pub(crate) struct Names {
    sorted: NameList,
    /// The index of the name at each position of the user's list.
    listed: Vec<u32>,
}

/// Why a list cannot name a table's side. Numbers are positions in the list.
#[derive(Debug)]
pub(crate) enum NameFault {
    Blank(usize),
    TooLong(usize),
    Twice { name: String, first: usize, second: usize },
}

impl NameFault {
    /// The cause in words, where `kind` is "job" or "machine" and `place` locates a position.
    pub fn describe(&self, kind: &str, place: impl Fn(usize) -> String) -> String {
        match self {
            Self::Blank(at) => format!("the {kind} at {} has no name", place(*at)),
            Self::TooLong(at) => {
                let limit = grouped(limits::NAME_BYTES);
                format!("the {kind}'s name at {} is past the limit of {limit} bytes", place(*at))
            }
            Self::Twice { name, first, second } => {
                let (name, first, second) = (quoted(name), place(*first), place(*second));
                format!("{kind} {name} appears twice, at {first} and at {second}")
            }
        }
    }
}

impl Names {
    pub fn new(list: NameList) -> Result<Self, NameFault> {
        for (position, name) in list.iter().enumerate() {
            if name.trim().is_empty() {
                return Err(NameFault::Blank(position));
            }
            if name.len() > limits::NAME_BYTES {
                return Err(NameFault::TooLong(position));
            }
        }
        let order = sorted_positions(&list);
        let sorted: NameList = order.iter().map(|&position| &list[position]).collect();
        let repeats = (1..order.len()).filter(|&index| sorted[index - 1] == sorted[index]);
        if let Some(index) = repeats.min_by_key(|&index| order[index]) {
            let name = sorted[index].to_owned();
            return Err(NameFault::Twice { name, first: order[index - 1], second: order[index] });
        }
        let mut listed = vec![0; order.len()];
        for (index, &position) in order.iter().enumerate() {
            listed[position] = index as u32;
        }
        Ok(Self { sorted, listed })
    }

    pub fn len(&self) -> usize {
        self.listed.len()
    }

    /// The names in code-point order.
    pub fn sorted(&self) -> &NameList {
        &self.sorted
    }

    /// The indices in the order of the user's list.
    pub fn listed(&self) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.listed.iter().map(|&index| index as usize)
    }

    /// The index of the name at a position of the user's list.
    pub fn index_at(&self, position: usize) -> usize {
        self.listed[position] as usize
    }

    /// The name at a position of the user's list.
    pub fn as_listed(&self, position: usize) -> &str {
        &self[self.index_at(position)]
    }

    /// Each index's position in the user's list.
    pub fn positions(&self) -> Vec<u32> {
        let mut positions = vec![0; self.len()];
        for (position, index) in self.listed().enumerate() {
            positions[index] = position as u32;
        }
        positions
    }

    /// The index of exactly this name.
    pub fn find(&self, name: &str) -> Option<usize> {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            if &self[middle] < name { low = middle + 1 } else { high = middle }
        }
        (low < self.len() && &self[low] == name).then_some(low)
    }
}

impl Index<usize> for Names {
    type Output = str;

    fn index(&self, index: usize) -> &str {
        &self.sorted[index]
    }
}

/// Positions by name, then by position. UTF-8 bytes sort as their code points do.
fn sorted_positions(list: &NameList) -> Vec<usize> {
    // The first bytes ride along, so that most comparisons need not visit the text.
    let head = |name: &str| {
        let mut bytes = [0; 16];
        let length = name.len().min(bytes.len());
        bytes[..length].copy_from_slice(&name.as_bytes()[..length]);
        u128::from_be_bytes(bytes)
    };
    let mut keys: Vec<_> = list.iter().map(head).zip(0..).collect();
    let compare = |a: &(u128, usize), b: &(u128, usize)| {
        a.0.cmp(&b.0).then_with(|| list[a.1].cmp(&list[b.1])).then(a.1.cmp(&b.1))
    };
    if keys.len() < 10_000 {
        keys.sort_unstable_by(compare)
    } else {
        keys.par_sort_unstable_by(compare)
    }
    keys.into_iter().map(|(_, position)| position).collect()
}
