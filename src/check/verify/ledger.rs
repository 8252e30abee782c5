//! The findings, and which fields each is about.
//!
//! Every check names its fields. [`Ledger::account_for`] then goes through the file itself, so a
//! field that no check names is reported as unchecked, and cannot be forgotten.

use std::collections::{BTreeMap, HashMap};

use serde::Serialize;
use serde_json::Value;

use crate::text::grouped;

/// One check lists no more faults than this.
const MOST_FAULTS: usize = 100;

/// What [`verify`](crate::check::verify) found of one field, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FieldStatus {
    /// It was checked, and holds.
    Holds,
    /// It was not checked, or only in part.
    Unchecked,
    /// A check that it is part of failed.
    Fault,
}

#[derive(Default)]
pub(super) struct Ledger {
    pub checked: Vec<String>,
    pub unchecked: Vec<String>,
    pub faults: Vec<String>,
    /// The fields that the files have.
    pub fields: BTreeMap<String, FieldStatus>,
    /// The fields that the checks have named. A file need not have them all.
    marks: HashMap<String, FieldStatus>,
}

impl Ledger {
    /// Records that `claim` holds, or else its faults. Returns whether it holds.
    pub fn check(
        &mut self,
        fields: &[&str],
        claim: &str,
        faults: impl IntoIterator<Item = String>,
    ) -> bool {
        let (before, mut faults) = (self.faults.len(), faults.into_iter());
        self.faults.extend(faults.by_ref().take(MOST_FAULTS));
        if let more @ 1.. = faults.count() {
            self.faults.push(format!("and {} more of the same kind", grouped(more)));
        }
        let holds = self.faults.len() == before;
        if holds {
            self.checked.push(claim.to_owned());
        }
        self.mark(fields, if holds { FieldStatus::Holds } else { FieldStatus::Fault });
        holds
    }

    /// Records what could not be checked.
    pub fn leave(&mut self, fields: &[&str], what: String) {
        self.unchecked.push(what);
        self.mark(fields, FieldStatus::Unchecked);
    }

    /// A field keeps the worst status that it is given.
    pub fn mark(&mut self, fields: &[&str], status: FieldStatus) {
        for &field in fields {
            let mark = self.marks.entry(field.to_owned()).or_insert(status);
            *mark = status.max(*mark);
        }
    }

    /// The worst status of the fields, so far, that are `path` or lie under it.
    pub fn status(&self, path: &str) -> FieldStatus {
        let under = self.fields.iter().filter(|(field, _)| field.starts_with(path));
        under.map(|(_, &status)| status).max().unwrap_or(FieldStatus::Unchecked)
    }

    /// Gives every field in `value` a status. The first item of a list stands for all.
    pub fn account_for(&mut self, path: &str, value: &Value) {
        if let Some(&status) = self.marks.get(path) {
            self.fields.insert(path.to_owned(), status);
            return;
        }
        match value.get(0).unwrap_or(value) {
            Value::Object(fields) => {
                for (name, value) in fields {
                    self.account_for(&format!("{path}.{name}"), value);
                }
            }
            _ => {
                self.unchecked.push(format!("{path}: no check covers this field"));
                self.fields.insert(path.to_owned(), FieldStatus::Unchecked);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_field_that_no_check_names_is_reported() {
        let mut ledger = Ledger::default();
        ledger.check(&["plan.rate", "plan.jobs.job", "plan.absent"], "fine", None);
        ledger.account_for("plan", &json!({ "rate": 1, "jobs": [{ "job": "a", "novelty": 2 }] }));
        assert_eq!(ledger.unchecked, ["plan.jobs.novelty: no check covers this field"]);
        assert_eq!(ledger.fields.len(), 3);
    }
}
