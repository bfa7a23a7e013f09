// The entry point of a study's worker.
import { answerCalls } from "../runtime/calls.ts";
import { service } from "./service.ts";

answerCalls(service);
