//! Options are met, or refused with the cause.

use edgeskip::{
    Design, Error, InputErrorKind, Monitor, OptionError, OptionName, Plan, PlanOptions, Prediction,
    Reference, Schedule, Table, WarningKind, generate,
};

use crate::support::*;

fn prediction() -> Prediction {
    generate(24, 4, "consistent-hihi".parse().unwrap(), 3).unwrap().into()
}

fn plan(mechanism: &str, set: impl Fn(&mut PlanOptions)) -> Result<Plan, String> {
    let mut options = options(mechanism);
    set(&mut options);
    Plan::new(&prediction(), &options).map_err(|error| error.to_string())
}

#[test]
fn a_request_solves_the_theorem_for_gamma() {
    for mechanism in
        ["edge-skip", "tolerant-edge-skip", "scaled-greedy", "error-tolerant-scaled-greedy"]
    {
        let theorem =
            plan(mechanism, |options| options.consistency = Some(2.5)).unwrap().guarantee().theorem;
        assert_close(theorem.consistency.unwrap(), 2.5, &mechanism);
        let theorem =
            plan(mechanism, |options| options.robustness = Some(40.0)).unwrap().guarantee().theorem;
        assert_close(theorem.robustness.unwrap(), 40.0, &mechanism);
    }
}

#[test]
fn auto_meets_the_papers_point_or_the_one_asked_for() {
    for (consistency, robustness) in [(None, None), (Some(1.05), Some(60.0)), (None, Some(4.0))] {
        let plan = plan("auto", |options| {
            (options.consistency, options.robustness) = (consistency, robustness);
            options.reference = Some(Reference::Exact);
        })
        .unwrap();
        assert_at_most(plan.guarantee().consistency, consistency.unwrap_or(4.0), &plan);
        assert_at_most(plan.guarantee().robustness.unwrap(), robustness.unwrap_or(6.0), &plan);
        assert!(plan.mechanism() != "auto" && plan.reason().is_some());
    }
}

#[test]
fn what_cannot_be_met_or_would_be_ignored_is_refused() {
    type Request = fn(&mut PlanOptions);
    let cases: [(&str, Request, &str); 13] = [
        ("auto", |options| options.robustness = Some(2.0), "the nearest has consistency"),
        ("greedy", |options| options.consistency = Some(1.0), "the nearest has consistency"),
        ("prediction-only", |options| options.robustness = Some(99.0), "robustness without bound"),
        ("priced", |options| options.robustness = Some(3.0), "the nearest robustness is 4"),
        ("parsimonious", |options| options.consistency = Some(2.0), "above 2"),
        ("two-machine", |_| {}, "there are 4"),
        ("greedy", |options| options.gamma = Some(1.0), "`gamma` has no effect on greedy"),
        ("edge-skip", |options| options.tolerance = Some(2.0), "`tolerance` has no effect"),
        (
            "edge-skip",
            |options| options.expected_error = Some(2.0),
            "`expected_error` has no effect",
        ),
        (
            "edge-skip",
            |options| (options.gamma, options.consistency) = (Some(1.0), Some(3.0)),
            "give only one of them",
        ),
        ("edge-skip", |options| options.gamma = Some(0.0), "`gamma` must be positive"),
        ("auto", |options| options.reserve = Some(0.5), "`reserve` must be at least 1"),
        ("auto", |options| options.rate = Some(f64::NAN), "`rate` must be positive"),
    ];
    for (mechanism, set, cause) in cases {
        let message = plan(mechanism, set).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn errors_and_warnings_can_be_matched_on() {
    let options = PlanOptions::default().hedge(0.5);
    assert!(matches!(
        options.validate(),
        Err(OptionError::NoEffect { option: OptionName::Hedge, .. })
    ));
    let error = Plan::new(&prediction(), &options).unwrap_err();
    assert!(matches!(error, Error::Request(_)) && error.options() == [OptionName::Hedge]);
    let margin = OptionName::Parameter("margin".to_owned());
    let error = PlanOptions::default().parameter("margin", 0.5).validate().unwrap_err();
    assert!(
        matches!(error, OptionError::OutOfRange { option, value: 0.5, .. } if option == margin)
    );
    assert!(matches!(
        PlanOptions::default().parameter("marjin", 2.0).validate(),
        Err(OptionError::UnknownParameter(_))
    ));

    let plan = Plan::new(&table(&[[1.0, 2.0], [2.0, 1.0]]), &PlanOptions::default()).unwrap();
    let error = plan.award(&table(&[[1.0, 2.0, 3.0]])).unwrap_err();
    assert!(matches!(error, Error::Input { kind: InputErrorKind::UnknownName, .. }));
    let outcome = award(&plan, &[[1.0, 2.0], [EMPTY, 1.0]]);
    let [warning] = outcome.warnings() else { panic!("{:?}", outcome.warnings()) };
    assert_eq!((warning.kind(), warning.names()), (WarningKind::Unpriced, &["j2".to_owned()][..]));
    assert_eq!(warning.options(), [OptionName::Reserve]);
}

#[test]
fn a_reference_must_place_every_job_on_an_estimate() {
    let refusal = |pairs: &[(&str, &str)]| {
        let mut options = options("edge-skip");
        options.reference = Some(Reference::Given(Schedule::new(pairs.iter().copied())));
        Plan::new(&table(&[[1.0, EMPTY], [2.0, 2.0]]), &options).unwrap_err().to_string()
    };
    assert!(
        refusal(&[("j1", "m2"), ("j2", "m1")])
            .contains("job \"j1\" has no estimate on machine \"m2\"")
    );
    assert!(refusal(&[("j1", "m1")]).contains("leaves out 1 job: \"j2\""));
    assert!(refusal(&[("j1", "m1"), ("j2", "m3")]).contains("\"m3\""));
}

#[test]
fn an_interrupted_plan_is_no_plan() {
    let monitor = Monitor::default();
    monitor.interrupt();
    assert_eq!(
        plan("auto", |options| options.monitor = monitor.clone()).unwrap_err(),
        "interrupted"
    );
}

#[test]
fn weights_of_ones_own_must_be_positive() {
    let design = Design::weighted("zero", |prediction| {
        Table::new(prediction.jobs(), prediction.machines(), vec![0.0; 96])
    })
    .unwrap();
    assert!(
        plan("auto", |options| options.mechanism = design.clone())
            .unwrap_err()
            .contains("a weight must be a positive")
    );
    assert!(Design::weighted("greedy", |prediction| Ok(Table::clone(prediction))).is_err());
}
