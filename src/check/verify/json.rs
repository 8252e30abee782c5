//! JSON that may be forged: reading it, and comparing it with what it should be.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt;

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use crate::text::quoted;
use crate::tolerance::within;

/// Refuses a field that is given twice, of which one reader would take the first and another the
/// last.
pub(super) fn parse(text: &str) -> serde_json::Result<Value> {
    serde_json::from_str::<NoRepeats>(text)?;
    serde_json::from_str(text)
}

/// Whether two optional numbers are the same but for rounding.
pub(super) fn agree(a: Option<f64>, b: Option<f64>) -> bool {
    a == b || a.zip(b).is_some_and(|(a, b)| within(a, b) && within(b, a))
}

/// Compares stated values with those that are expected, and notes the fields that only one side
/// has.
#[derive(Default)]
pub(super) struct Comparer<'a> {
    /// The paths that may be missing.
    pub optional: &'a [&'a str],
    /// The fields that are present but not expected.
    pub unknown: BTreeSet<String>,
}

impl Comparer<'_> {
    /// The first place where `stated` is not `expected`. `path` names the field, and `place` says
    /// to the user where it is.
    pub fn difference(
        &mut self,
        path: &str,
        place: &str,
        expected: &Value,
        stated: Option<&Value>,
    ) -> Option<String> {
        let Some(stated) = stated else {
            return (!self.optional.contains(&path))
                .then(|| format!("{place}: the outcome leaves it out"));
        };
        if is_same(expected, stated) {
            return None;
        }
        let Some((expected, stated)) = expected.as_object().zip(stated.as_object()) else {
            return Some(format!("{place}: the outcome says {stated}, but it is {expected}"));
        };
        let unknown = stated.keys().filter(|name| !expected.contains_key(*name));
        self.unknown.extend(unknown.map(|name| format!("{path}.{name}")));
        expected.iter().find_map(|(name, expected)| {
            self.difference(
                &format!("{path}.{name}"),
                &format!("{place}, {name}"),
                expected,
                stated.get(name),
            )
        })
    }

    /// Compares rows that are named by their field `kind`, in any order.
    pub fn row_differences(
        &mut self,
        path: &str,
        kind: &str,
        expected: &[Value],
        stated: &[Value],
    ) -> Vec<String> {
        let place =
            |row: &Value| format!("{kind} {}", quoted(row[kind].as_str().unwrap_or_default()));
        let (mut faults, mut unmatched) = (Vec::new(), HashMap::new());
        for row in stated {
            if unmatched.insert(row[kind].as_str(), row).is_some() {
                faults.push(format!("{}: the outcome lists it twice", place(row)));
            }
        }
        for row in expected {
            let stated = unmatched.remove(&row[kind].as_str());
            if stated != Some(row) {
                faults.extend(self.difference(path, &place(row), row, stated));
            }
        }
        let strays = stated.iter().filter(|row| unmatched.contains_key(&row[kind].as_str()));
        faults.extend(
            strays.map(|row| format!("{}: the outcome lists it, but it has no award", place(row))),
        );
        faults
    }
}

/// Numbers may differ by rounding, and lists of names in their order.
fn is_same(expected: &Value, stated: &Value) -> bool {
    fn sorted_names(list: &Value) -> Option<Vec<&str>> {
        let mut names: Vec<&str> =
            list.as_array()?.iter().map(Value::as_str).collect::<Option<_>>()?;
        names.sort_unstable();
        Some(names)
    }
    expected == stated
        || (expected.is_number() && agree(expected.as_f64(), stated.as_f64()))
        || sorted_names(expected).is_some_and(|names| Some(names) == sorted_names(stated))
}

/// Any JSON in which no object has a field twice.
struct NoRepeats;

impl<'de> Deserialize<'de> for NoRepeats {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self)
    }
}

macro_rules! accept {
    ($($method:ident($($kind:ty)?)),*) => {
        $(fn $method<E: de::Error>(self $(, _: $kind)?) -> Result<Self, E> {
            Ok(Self)
        })*
    };
}

impl<'de> Visitor<'de> for NoRepeats {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("JSON")
    }

    accept!(
        visit_unit(),
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_f64(f64),
        visit_str(&str)
    );

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self, A::Error> {
        while items.next_element::<Self>()?.is_some() {}
        Ok(Self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Self, A::Error> {
        let mut names = HashSet::new();
        while let Some((name, Self)) = fields.next_entry::<String, Self>()? {
            if let Some(name) = names.replace(name) {
                return Err(de::Error::custom(format!(
                    "the field {} appears twice",
                    quoted(&name)
                )));
            }
        }
        Ok(Self)
    }
}
