//! The choice of a mechanism.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::own_weights::OwnWeights;
use super::{Knob, RECIPES, Recipe, recipe_named};
use crate::text::{quoted, unknown_choice};
use crate::{Error, Prediction, Result, Table};

/// A mechanism that plans can be made with: a built-in one, parsed from its name, or
/// [weights](Self::weighted) of your own.
///
/// The default is `auto`, which picks one for the prediction at hand.
#[derive(Clone, Default)]
pub struct Design(Kind);

#[derive(Clone, Default)]
enum Kind {
    #[default]
    Auto,
    BuiltIn(&'static dyn Recipe),
    Own(Arc<OwnWeights>),
}

impl Design {
    /// Every built-in mechanism, with `auto` last.
    pub fn all() -> impl Iterator<Item = Self> {
        RECIPES.iter().map(|&recipe| Self::of(recipe)).chain([Self::default()])
    }

    /// The mechanism that gives each job to the lowest weight × bid, with ties to the first machine
    /// by name. `weigh` returns a positive weight for every job and machine of the prediction.
    ///
    /// ```
    /// use edgeskip::{Design, Plan, PlanOptions, Table};
    ///
    /// let mut options = PlanOptions::default();
    /// options.mechanism = Design::weighted("doubt-the-fast", |prediction| {
    ///     let weights = prediction.to_vec().iter().map(|time| 1.0 / time.sqrt()).collect();
    ///     Table::new(prediction.jobs(), prediction.machines(), weights)
    /// })?;
    /// let prediction = Table::from_rows([[1.0, 4.0], [1.0, 4.0]])?.into();
    /// assert_eq!(Plan::new(&prediction, &options)?.guarantee().robustness, Some(3.0));
    /// # Ok::<(), edgeskip::Error>(())
    /// ```
    pub fn weighted(
        name: &str,
        weigh: impl Fn(&Prediction) -> Result<Table> + Send + Sync + 'static,
    ) -> Result<Self> {
        if name.parse::<Self>().is_ok() {
            return Err(Error::request(format!(
                "{} is the name of a built-in mechanism; pick another",
                quoted(name)
            )));
        }
        Ok(Self(Kind::Own(Arc::new(OwnWeights { name: name.to_owned(), weigh: Box::new(weigh) }))))
    }

    /// Its name, as `--mechanism` takes it.
    pub fn name(&self) -> &str {
        self.recipe().map_or("auto", Recipe::name)
    }

    pub(crate) fn of(recipe: &'static dyn Recipe) -> Self {
        Self(Kind::BuiltIn(recipe))
    }

    /// `None` for `auto`.
    pub(crate) fn recipe(&self) -> Option<&dyn Recipe> {
        match &self.0 {
            Kind::Auto => None,
            Kind::BuiltIn(recipe) => Some(*recipe),
            Kind::Own(own) => Some(&**own),
        }
    }

    pub(crate) fn uses(&self, knob: Knob) -> bool {
        let of_auto = [
            Knob::Reference,
            Knob::Consistency,
            Knob::Robustness,
            Knob::ExpectedError,
            Knob::Effort,
        ];
        self.recipe().map_or(&of_auto[..], |recipe| recipe.knobs()).contains(&knob)
    }
}

impl FromStr for Design {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match recipe_named(name) {
            Some(recipe) => Ok(Self::of(recipe)),
            None if name == "auto" => Ok(Self::default()),
            None => Err(unknown_choice(
                "mechanism",
                name,
                RECIPES.iter().map(|recipe| recipe.name()).chain(["auto"]),
            )),
        }
    }
}

impl fmt::Debug for Design {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
