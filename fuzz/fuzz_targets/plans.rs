//! Any text as a plan file. Start it from the samples in `tests/data/plans`.

#![no_main]

use edgeskip::files::Document;
use edgeskip::{Plan, Table, verify};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let prediction = Table::from_rows([[1.0]]).unwrap().into();
    let Ok(verification) = verify(&Document::new("plan", text), &prediction, None) else { return };

    // With its digest mended, the damage reaches everything that uses a plan.
    let Ok(serde_json::Value::Object(mut fields)) = serde_json::from_str(text) else { return };
    fields.insert("digest".to_owned(), verification.digest.into());
    let plan = Plan::from_json(&serde_json::to_string(&fields).unwrap()).unwrap();
    let outcome = plan.award(&Table::clone(plan.prediction()).into()).unwrap();
    let _ = (plan.to_string(), plan.worst_case(), outcome.to_string(), outcome.to_html());
});
