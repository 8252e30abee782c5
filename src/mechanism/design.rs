//! The choice of a mechanism.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::definition::Definition;
use super::own_weights::OwnWeights;
use super::parameter::{CONSISTENCY, EXPECTED_ERROR, ROBUSTNESS};
use super::registry::{DEFINITIONS, definition_named};
use crate::error::{Error, Result};
use crate::fleet::Terms;
use crate::table::{Prediction, Table};
use crate::text::quoted;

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
    BuiltIn(&'static dyn Definition),
    Own(Arc<OwnWeights>),
}

impl Design {
    /// Every built-in mechanism, with `auto` last.
    pub fn all() -> impl Iterator<Item = Self> {
        DEFINITIONS.iter().map(|&definition| Self::of(definition)).chain([Self::default()])
    }

    /// The mechanism that gives each job to the lowest weight × bid, with ties to the first machine
    /// by name. `weigh` returns a positive weight for every job and machine of the prediction.
    ///
    /// # Errors
    /// If `name` is that of a built-in mechanism.
    ///
    /// # Examples
    /// ```
    /// use edgeskip::{Design, Plan, PlanOptions, Table};
    ///
    /// let design = Design::weighted("doubt-the-fast", |prediction| {
    ///     let weights = prediction.to_vec().iter().map(|time| 1.0 / time.sqrt()).collect();
    ///     Table::new(prediction.jobs(), prediction.machines(), weights)
    /// })?;
    /// let prediction = Table::from_rows([[1.0, 4.0], [1.0, 4.0]])?.into();
    /// let plan = Plan::new(&prediction, &PlanOptions::default().mechanism(design))?;
    /// assert_eq!(plan.guarantee().robustness, Some(3.0));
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

    /// Its name, from which a built-in one is parsed.
    pub fn name(&self) -> &str {
        self.definition().map_or("auto", Definition::name)
    }

    pub(crate) fn of(definition: &'static dyn Definition) -> Self {
        Self(Kind::BuiltIn(definition))
    }

    /// `None` for `auto`.
    pub(crate) fn definition(&self) -> Option<&dyn Definition> {
        match &self.0 {
            Kind::Auto => None,
            Kind::BuiltIn(definition) => Some(*definition),
            Kind::Own(own) => Some(&**own),
        }
    }

    pub(crate) fn needs_optimal_duals(&self) -> bool {
        self.definition().is_some_and(|definition| definition.needs_optimal_duals())
    }

    /// Whether it builds its rule by the parameter of this name.
    pub(crate) fn uses(&self, parameter: &str) -> bool {
        let of_auto = &[CONSISTENCY, ROBUSTNESS, EXPECTED_ERROR];
        let own = self.definition().map_or(&of_auto[..], Definition::parameters);
        own.iter().any(|own| own.name == parameter)
    }

    pub(crate) fn uses_reference(&self) -> bool {
        self.definition().is_none_or(Definition::uses_reference)
    }

    /// Refuses machines or a fleet that it is not made for.
    pub(crate) fn check_fit(&self, machines: usize, terms: &Terms) -> Result<()> {
        let Some(definition) = self.definition() else { return Ok(()) };
        if terms.general_fleet().is_some() && !definition.serves_fleets() {
            let serving = DEFINITIONS.iter().filter(|it| it.serves_fleets()).map(|it| it.name());
            return Err(Error::request(format!(
                "{} has no form for slots, ready times or owners of several machines; choose from \
                 {}",
                definition.name(),
                serving.chain(["auto"]).collect::<Vec<_>>().join(", ")
            )));
        }
        definition.check_machines(machines)
    }

    pub(crate) fn searches(&self) -> bool {
        self.definition().is_none_or(Definition::searches)
    }
}

impl FromStr for Design {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match definition_named(name) {
            Some(definition) => Ok(Self::of(definition)),
            None if name == "auto" => Ok(Self::default()),
            None => Err(Error::unknown_choice(
                "mechanism",
                name,
                DEFINITIONS.iter().map(|definition| definition.name()).chain(["auto"]),
            )),
        }
    }
}

impl fmt::Debug for Design {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
