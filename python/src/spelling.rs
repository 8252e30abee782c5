//! The library's options, as keyword arguments.

use edgeskip::{OptionName, Spelling};

pub const KEYWORDS: Spelling = Spelling::new(|option, value| {
    let value = match value {
        None => String::new(),
        Some(shape) if *option == OptionName::Shape => format!("({})", shape.replace('x', ", ")),
        Some(number) if number.parse::<f64>().is_ok() => number.to_owned(),
        Some(word) => format!("{word:?}"),
    };
    format!("{}={value}", option.keyword())
});
