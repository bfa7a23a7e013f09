// A worker's entry point.
import { answerCalls } from "./calls.ts";
import { service } from "./service.ts";

answerCalls(service);
