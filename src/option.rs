//! Options as values, which each front end spells in its own way.
//!
//! A message names an option by its Rust field, in backticks. [`Spelling`] rewrites that for
//! another front end, and [`OptionName::all_in`] reads it back.

use std::fmt::{self, Display};
use std::ops::Range;

macro_rules! option_names {
    ($($variant:ident $field:literal $(as $keyword:literal)?,)+) => {
        /// An option that a message is about.
        #[derive(Clone, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum OptionName {
            $(#[doc = concat!("`", $field, "`")] $variant,)+
            /// A mechanism's own number, in
            /// [`PlanOptions::parameters`](crate::PlanOptions::parameters).
            Parameter(String),
        }

        impl OptionName {
            /// Its name for a front end, in small letters with underscores.
            pub fn keyword(&self) -> &str {
                match self {
                    $(Self::$variant => [$($keyword,)? $field][0],)+
                    Self::Parameter(name) => name,
                }
            }

            fn field(&self) -> String {
                match self {
                    $(Self::$variant => $field.to_owned(),)+
                    Self::Parameter(name) => format!("parameters[\"{name}\"]"),
                }
            }

            fn of_field(field: &str) -> Option<Self> {
                match field {
                    $($field => Some(Self::$variant),)+
                    _ => Some(Self::Parameter(
                        field.strip_prefix("parameters[\"")?.strip_suffix("\"]")?.to_owned(),
                    )),
                }
            }
        }
    };
}

option_names! {
    Mechanism "mechanism",
    Reference "reference",
    Gamma "gamma",
    Consistency "consistency",
    Robustness "robustness",
    Tolerance "tolerance",
    ExpectedError "expected_error",
    Hedge "hedge",
    Reserve "reserve",
    Rate "rate",
    Fleet "fleet",
    Unit "unit",
    Effort "effort",
    Digest "digest",
    TimeLimit "time_limit",
    Gap "gap",
    Transpose "transpose",
    Shape "shape",
    Decimal "decimal",
    Clock "clock",
    Encoding "encoding",
    Sheet "sheet",
    JobColumn "columns.job" as "job_column",
    MachineColumn "columns.machine" as "machine_column",
    TimeColumn "columns.time" as "time_column",
    Instances "instances",
    Mechanisms "mechanisms",
    Machines "machines",
    BatchSize "batch_size",
    Constructions "constructions",
    Batches "batches",
    Repeats "repeats",
    Noises "noises" as "noise",
    Etas "etas" as "eta",
    Eta "eta",
}

impl OptionName {
    /// The option behind a mechanism's parameter.
    pub(crate) fn of_parameter(name: &str) -> Self {
        Self::of_field(name).unwrap_or_else(|| Self::Parameter(name.to_owned()))
    }

    /// This option with a value, for a message.
    pub(crate) fn set_to(&self, value: impl Display) -> String {
        format!("`{} = {value}`", self.field())
    }

    /// The options that a message names, in order.
    pub(crate) fn all_in(message: &str) -> Vec<Self> {
        mentions(message).map(|mention| mention.option).collect()
    }
}

impl Display for OptionName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.field())
    }
}

/// How a front end writes an option in the library's messages and reports.
///
/// ```
/// use edgeskip::{Plan, PlanOptions, Spelling, Table};
///
/// let in_capitals = Spelling::new(|option, _value| option.keyword().to_uppercase());
/// let prediction = Table::from_rows([[1.0, 2.0]])?.into();
/// let error = Plan::new(&prediction, &PlanOptions::default().rate(0.0)).unwrap_err();
/// assert!(in_capitals.apply(&error).starts_with("RATE must be"));
/// # Ok::<(), edgeskip::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Spelling(fn(&OptionName, Option<&str>) -> String);

impl Spelling {
    /// The Rust field, as the library itself writes it.
    pub const RUST: Self = Self(|option, value| {
        value.map_or_else(|| option.to_string(), |value| option.set_to(value))
    });

    /// `spell` writes an option, and the value that the message suggests for it, if any.
    pub const fn new(spell: fn(&OptionName, Option<&str>) -> String) -> Self {
        Self(spell)
    }

    /// The text of an error, a warning or a result, with its options in this spelling.
    pub fn apply(self, message: &(impl Display + ?Sized)) -> String {
        let message = message.to_string();
        let (mut spelled, mut copied) = (String::with_capacity(message.len()), 0);
        for Mention { span, option, value } in mentions(&message) {
            spelled += &message[copied..span.start];
            spelled += &self.0(&option, value);
            copied = span.end;
        }
        spelled + &message[copied..]
    }
}

struct Mention<'a> {
    span: Range<usize>,
    option: OptionName,
    value: Option<&'a str>,
}

fn mentions(message: &str) -> impl Iterator<Item = Mention<'_>> {
    // In a user's quoted text, `quoted` puts a backslash before each backtick.
    let ticks = message.match_indices('`').map(|(at, _)| at);
    let mut ticks = ticks.filter(|&at| !message[..at].ends_with('\\')).peekable();
    std::iter::from_fn(move || {
        loop {
            let (open, &close) = (ticks.next()?, ticks.peek()?);
            let inside = &message[open + 1..close];
            let (field, value) = inside
                .split_once(" = ")
                .map_or((inside, None), |(field, value)| (field, Some(value)));
            if let Some(option) = OptionName::of_field(field) {
                ticks.next();
                return Some(Mention { span: open..close + 1, option, value });
            }
        }
    })
}

/// Gives a struct of options a chained setter for each field.
macro_rules! setters {
    ($options:ident { $($field:ident: $kind:ty => $convert:expr,)+ }) => {
        impl $options {
            $(
                #[doc = concat!("Sets [`", stringify!($field), "`](#structfield.", stringify!($field), ").")]
                #[must_use]
                pub fn $field(mut self, $field: $kind) -> Self {
                    self.$field = $convert;
                    self
                }
            )+
        }
    };
}
pub(crate) use setters;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_options_are_respelled() {
        let margin = OptionName::of_parameter("margin");
        let message =
            format!("job \"a`b\" needs {}, {margin} or `x`", OptionName::Shape.set_to("2x3"));
        let spelling = Spelling::new(|option, value| format!("<{} {value:?}>", option.keyword()));
        assert_eq!(
            spelling.apply(&message),
            "job \"a`b\" needs <shape Some(\"2x3\")>, <margin None> or `x`"
        );
        assert_eq!(Spelling::RUST.apply(&message), message);
        assert_eq!(OptionName::all_in(&crate::text::quoted("`rate`")), []);
        assert_eq!(OptionName::all_in(&message), [OptionName::Shape, margin]);
    }
}
