//! The UM-Bridge 1.0 protocol, from a request's path and body to its reply. It knows no socket.

use crate::error::{Error, Result};
use crate::estimator::Model;
use crate::input::{Problems, Reader, shown};
use crate::scenario::Scenario;
use crate::views::Function;
use serde::Deserialize;
use serde_json::{Value, json};

/// The name that UM-Bridge models have by custom.
const NAME: &str = "forward";
const USUAL_MAX_LEVEL: u32 = 8;
/// A number at full precision with its separator, and some indentation.
const BYTES_PER_INPUT: usize = 40;
const BYTES_BESIDE_INPUTS: usize = 1 << 16;
/// No sampler gives a larger standard normal, but an unclipped quantile of 0 or 1 may.
const LARGEST_INPUT: f64 = 40.0;

/// An HTTP status and a JSON body.
pub struct Reply(pub u16, pub Value);

impl Reply {
    /// The protocol's error of this type.
    pub fn error(status: u16, kind: &str, message: impl ToString) -> Self {
        Self(status, json!({"error": {"type": kind, "message": message.to_string()}}))
    }
}

impl From<Error> for Reply {
    fn from(error: Error) -> Self {
        if error.is_bad_input() {
            Self::error(400, "InvalidInput", error)
        } else {
            Self::error(500, "InvalidOutput", error)
        }
    }
}

#[derive(Deserialize)]
struct Request {
    name: String,
    config: Option<Value>,
    input: Option<Vec<Vec<f64>>>,
}

/// One scenario as a UM-Bridge model.
pub struct ModelServer {
    function: Function,
    max_level: u32,
}

impl ModelServer {
    /// Without `max_level` the limit is 8, or the finest level below it that a browser could run.
    pub fn new(scenario: &Scenario, max_level: Option<u32>) -> Result<Self> {
        let function = Function::new(scenario)?;
        let max_level = max_level.unwrap_or(USUAL_MAX_LEVEL.min(*function.model.levels().end()));
        function.model.memory.admit("--max-level", max_level, max_level > 0)?;
        Ok(Self { function, max_level })
    }

    /// The finest level that a request may ask for.
    pub fn max_level(&self) -> u32 {
        self.max_level
    }

    /// How many evaluations fit in memory at once.
    pub fn max_parallel(&self) -> usize {
        self.function.model.max_parallel(self.max_level)
    }

    /// Room for the largest input.
    pub fn max_request_bytes(&self) -> usize {
        let largest = (0..=self.max_level).map(|level| self.function.input_size(level)).max();
        BYTES_BESIDE_INPUTS + BYTES_PER_INPUT * largest.unwrap_or(0)
    }

    /// Any request gets a reply.
    pub fn reply(&self, method: &str, path: &str, body: &[u8]) -> Reply {
        let answer = match (method, path) {
            ("GET", "/Info") => Ok(json!({"protocolVersion": 1.0, "models": [NAME]})),
            ("POST", "/ModelInfo" | "/InputSizes" | "/OutputSizes" | "/Evaluate")
            | ("POST", "/Gradient" | "/ApplyJacobian" | "/ApplyHessian") => self.answer(path, body),
            _ => {
                let why = format!(
                    "there is no {} {}; UM-Bridge starts at GET /Info",
                    shown(method),
                    shown(path)
                );
                Err(Reply::error(404, "UnsupportedFeature", why))
            }
        };
        answer.map_or_else(|error| error, |value| Reply(200, value))
    }

    fn answer(&self, path: &str, body: &[u8]) -> Result<Value, Reply> {
        let request: Request = serde_json::from_slice(body).map_err(|cause| {
            Error::input(format!("the request is malformed: {:.300}", cause.to_string()))
        })?;
        if request.name != NAME {
            let why = format!(
                "there is no model \"{}\"; the only one is \"{NAME}\"",
                shown(&request.name)
            );
            return Err(Reply::error(400, "ModelNotFound", why));
        }
        let config = json!({"config": request.config.unwrap_or(json!({}))});
        Ok(match path {
            "/ModelInfo" => json!({
                "support": {
                    "Evaluate": true,
                    "Gradient": false,
                    "ApplyJacobian": false,
                    "ApplyHessian": false
                }
            }),
            "/InputSizes" => {
                json!({"inputSizes": [self.function.input_size(self.read_config(&config)?.0)]})
            }
            "/OutputSizes" => self
                .read_config(&config)
                .map(|_| json!({"outputSizes": [self.function.model.quantities()]}))?,
            "/Evaluate" => json!({"output": [self.evaluate(&config, request.input)?]}),
            _ => {
                return Err(Reply::error(
                    400,
                    "UnsupportedFeature",
                    "this model has no derivatives",
                ));
            }
        })
    }

    /// The level, and whether its coarse partner is meant.
    fn read_config(&self, request: &Value) -> Result<(u32, bool)> {
        let (problems, model) = (Problems::default(), &self.function.model);
        let root = Reader::root(request, &problems);
        let config = root.field("config");
        config.allow(&["level", "coarse"]);
        let usual = model.resolving_level().max(*model.levels().start()).min(self.max_level);
        let level = config
            .field("level")
            .or(usual, |level| level.integer(0..=self.max_level.into()) as u32);
        problems.check()?;
        match request["config"].get("coarse").map_or(Some(false), Value::as_bool) {
            Some(true) if level == 0 => {
                Err(Error::in_field("config.coarse", "level 0 has no level below it"))
            }
            Some(coarse) => Ok((level, coarse)),
            None => Err(Error::in_field("config.coarse", "must be true or false")),
        }
    }

    fn evaluate(&self, request: &Value, input: Option<Vec<Vec<f64>>>) -> Result<Vec<f64>> {
        let (level, coarse) = self.read_config(request)?;
        let size = self.function.input_size(level);
        let Some([normals]) = input.as_deref() else {
            return Err(Error::in_field(
                "input",
                format!("must be a list that holds one list of {size} numbers"),
            ));
        };
        if normals.len() != size {
            let why = format!("has {} numbers, but level {level} takes {size}", normals.len());
            return Err(Error::in_field("input[0]", why));
        }
        if let Some(k) = normals.iter().position(|normal| normal.abs() > LARGEST_INPUT) {
            let why = format!("must be a standard normal, and so within ±{LARGEST_INPUT}");
            return Err(Error::in_field(&format!("input[0][{k}]"), why));
        }
        let outputs = self.function.evaluate(level, coarse, normals)?;
        if outputs.iter().all(|output| output.is_finite()) {
            Ok(outputs)
        } else {
            Err(Error::failure("a quantity is not a finite number on this realisation"))
        }
    }
}
