//! Finding names that someone else has spelled.

use std::borrow::Cow;
use std::cell::OnceCell;

use hashbrown::HashMap;
use unicode_normalization::UnicodeNormalization;

use super::names::{NameList, Names};
use crate::error::{Error, InputErrorKind, Result};
use crate::text::{counted, quoted, some_of};

/// What is left of a name without its case, outer spaces and Unicode form.
pub(crate) fn folded(name: &str) -> Cow<'_, str> {
    let name = name.trim();
    if name.contains('\r') {
        // A line break in a name is written in several ways.
        folded(&name.replace("\r\n", "\n").replace('\r', "\n")).into_owned().into()
    } else if !name.is_ascii() {
        // By way of capitals, "ß" meets "SS" and the two small sigmas meet each other.
        let capitals = name.nfkd().flat_map(char::to_lowercase).flat_map(char::to_uppercase);
        Cow::Owned(capitals.flat_map(char::to_lowercase).nfkc().collect())
    } else if name.bytes().any(|byte| byte.is_ascii_uppercase()) {
        Cow::Owned(name.to_ascii_lowercase())
    } else {
        Cow::Borrowed(name)
    }
}

/// Looks names up as they are spelled and, failing that, as they are [`folded`].
pub(crate) struct Matcher<'a> {
    names: &'a Names,
    /// `None` where several names fold alike.
    by_folded: OnceCell<HashMap<Cow<'a, str>, Option<usize>>>,
}

impl<'a> Matcher<'a> {
    pub fn new(names: &'a Names) -> Self {
        Self { names, by_folded: OnceCell::new() }
    }

    /// The index of the one name that `name` can mean.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.names.find(name).or_else(|| {
            let by_folded = self.by_folded.get_or_init(|| {
                let mut map = HashMap::with_capacity(self.names.len());
                for (index, known) in self.names.sorted().iter().enumerate() {
                    map.entry(folded(known)).and_modify(|only| *only = None).or_insert(Some(index));
                }
                map
            });
            *by_folded.get(&*folded(name))?
        })
    }
}

impl Names {
    /// The index here of each of the names `given` in `source`.
    ///
    /// `kind` is "job" or "machine", and `known_as` says whose names these are: "the plan".
    pub(crate) fn match_all(
        &self,
        given: &NameList,
        kind: &str,
        source: &str,
        known_as: &str,
    ) -> Result<Vec<usize>> {
        if given == self.sorted() {
            return Ok((0..self.len()).collect());
        }
        let indices = self.find_all(given, kind, source, known_as)?;
        let mut claimed_by = vec![None; self.len()];
        for (position, &index) in indices.iter().enumerate() {
            if let Some(earlier) = claimed_by[index].replace(position) {
                let [first, second, known] =
                    [&given[earlier], &given[position], &self[index]].map(quoted);
                let cause = format!("{first} and {second} are both {kind} {known} of {known_as}");
                return Err(Error::input(source, cause).of_kind(InputErrorKind::BadName));
            }
        }
        Ok(indices)
    }

    /// As [`Self::match_all`], where several of the names may mean the same.
    pub(crate) fn find_all(
        &self,
        given: &NameList,
        kind: &str,
        source: &str,
        known_as: &str,
    ) -> Result<Vec<usize>> {
        let matcher = Matcher::new(self);
        let (mut indices, mut unknown) = (Vec::with_capacity(given.len()), Vec::new());
        let mut next = 0;
        for name in given.iter() {
            // Sorted lists mostly run in step.
            let in_step = next < self.len() && &self[next] == name;
            match if in_step { Some(next) } else { matcher.find(name) } {
                Some(index) => {
                    indices.push(index);
                    next = index + 1;
                }
                None => unknown.push(name),
            }
        }
        if !unknown.is_empty() {
            return Err(Error::input(source, self.describe_unknown(&unknown, kind, known_as))
                .of_kind(InputErrorKind::UnknownName));
        }
        Ok(indices)
    }

    fn describe_unknown(&self, unknown: &[&str], kind: &str, known_as: &str) -> String {
        let with_closest = |name: &&str| {
            let closest: Vec<_> = self.closest(name).into_iter().map(quoted).collect();
            format!("{} (closest: {})", quoted(name), closest.join(", "))
        };
        let names = some_of(unknown.iter().map(with_closest));
        match unknown.len() {
            1 => format!("{known_as} has no {kind} {names}"),
            count => format!("{} are not in {known_as}: {names}", counted(count, kind)),
        }
    }

    /// Up to three names that are equally few edits from `name`.
    fn closest(&self, name: &str) -> Vec<&str> {
        const SHORTLIST: usize = 200;
        // A slip leaves the two ends of a name alone, and those are quick to compare.
        let unshared = |known: &str| {
            let same = |(a, b): &(u8, u8)| a.eq_ignore_ascii_case(b);
            let head = name.bytes().zip(known.bytes()).take_while(same).count();
            let tail = name.bytes().rev().zip(known.bytes().rev()).take_while(same).count();
            name.len().max(known.len()) - (head + tail).min(name.len().min(known.len()))
        };
        let mut shortlist: Vec<_> = self.sorted().iter().map(unshared).zip(0..).collect();
        if shortlist.len() > SHORTLIST {
            shortlist.select_nth_unstable(SHORTLIST);
            shortlist.truncate(SHORTLIST);
        }
        let name = folded(name);
        for (edits, index) in &mut shortlist {
            *edits = strsim::osa_distance(&name, &folded(&self[*index]));
        }
        shortlist.sort_unstable();
        let nearest = shortlist.iter().take(3).take_while(|(edits, _)| *edits == shortlist[0].0);
        nearest.map(|&(_, index)| &self[index]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matched(known: &[&str], given: &[&str]) -> Result<Vec<usize>, String> {
        let names = Names::new(known.iter().collect()).unwrap();
        let indices = names.match_all(&given.iter().collect(), "job", "bids.csv", "the plan");
        indices.map_err(|error| error.to_string())
    }

    #[test]
    fn case_spaces_and_unicode_form_are_ignored_after_an_exact_match() {
        let known = ["café", "straße", "train-a"];
        assert_eq!(matched(&known, &[" Train-A ", "CAFE\u{301}", "STRASSE"]), Ok(vec![2, 0, 1]));
        assert_eq!(matched(&["A", "a"], &["a", "A"]), Ok(vec![1, 0]));
    }

    #[test]
    fn an_unknown_name_is_refused_with_the_closest() {
        assert_eq!(
            matched(&["render", "train-a"], &["tran-a"]).unwrap_err(),
            r#"bids.csv: the plan has no job "tran-a" (closest: "train-a")"#
        );
        assert!(matched(&["Ab", "aB"], &["ab"]).unwrap_err().contains(r#""Ab", "aB""#));
    }

    #[test]
    fn a_slip_is_found_among_many_names() {
        let names = Names::new(NameList::numbered('j', 50_000)).unwrap();
        assert_eq!(names.closest("j31x415"), ["j31415"]);
    }

    #[test]
    fn two_spellings_of_one_name_are_refused() {
        assert_eq!(
            matched(&["a", "b"], &["a", "A"]).unwrap_err(),
            r#"bids.csv: "a" and "A" are both job "a" of the plan"#
        );
    }
}
