//! A scenario as a plain function from standard normals to quantities, for other people's samplers.

use crate::error::Result;
use crate::estimator::Model;
use crate::execution::lock;
use crate::model::{Extent, SeepageModel, Workspace};
use crate::scenario::Scenario;
use std::sync::{Mutex, OnceLock};

pub struct Function {
    pub model: SeepageModel,
    /// For each level, the place in the noise of each input that has one.
    places: [OnceLock<Vec<u32>>; 32],
    idle: [Mutex<Vec<Workspace>>; 32],
}

impl Function {
    pub fn new(scenario: &Scenario) -> Result<Self> {
        if !scenario.problem.measurements.is_empty() {
            let why = "cannot be served, since a client gets no weights; remove them, and ask for \
                       the heads in outputs.quantities to form your own likelihood";
            return Err(crate::Error::in_field("measurements", why));
        }
        let mut question = scenario.question.clone();
        question.outputs.drop_maps();
        (question.outputs.breakthrough, question.outputs.sensitivity) = (0, false);
        let model = scenario.model_for(question, Extent::Asked)?;
        Ok(Self { model, places: Default::default(), idle: Default::default() })
    }

    /// One for each point of the embedding and each borehole, or five for each of Kraichnan's
    /// modes. One for each uncertain input follows them.
    pub fn input_size(&self, level: u32) -> usize {
        let random = self.model.setting.soil.random.as_ref();
        random.map_or(0, |random| random.generator(level).dimension() + random.boreholes())
            + self.model.problem().uncertain.len()
    }

    /// The inputs go to the modes in falling order of strength, as quasi-Monte Carlo needs.
    fn noise(&self, level: u32, inputs: &[f64]) -> Vec<f64> {
        let order = || {
            let random = self.model.setting.soil.random.as_ref()?;
            Some(random.generator(level).embedding()?.places_by_strength())
        };
        let (places, mut noise) = (
            self.places[level as usize].get_or_init(|| order().unwrap_or_default()),
            inputs.to_vec(),
        );
        places.iter().zip(inputs).for_each(|(&place, &input)| noise[place as usize] = input);
        noise
    }

    /// With `coarse`, the soil is averaged and solved on the level below. There must be
    /// [`Self::input_size`] inputs, and the level must have been admitted.
    pub fn evaluate(&self, level: u32, coarse: bool, inputs: &[f64]) -> Result<Vec<f64>> {
        let reused = lock(&self.idle[level as usize]).pop();
        let mut workspace = reused.map_or_else(|| self.model.workspace(level, level > 0), Ok)?;
        let Workspace { noise: sampler, fine, coarse: partner, .. } = &mut workspace;
        let noise = sampler.as_mut().map(|sampler| {
            let (of_soil, of_inputs) = inputs.split_at(inputs.len() - sampler.inputs.len());
            sampler.inputs.copy_from_slice(of_inputs);
            sampler.transform(&self.noise(level, of_soil));
            if coarse { sampler.coarsen() } else { sampler.values() }
        });
        let mut outputs = self.model.layout.zeros();
        partner.as_mut().filter(|_| coarse).unwrap_or(fine).evaluate(noise, &mut outputs)?;
        lock(&self.idle[level as usize]).push(workspace);
        match self.model.never_happens(&outputs).into_iter().next() {
            Some(why) => Err(crate::Error::failure(why)),
            None => Ok(outputs),
        }
    }
}
