import { usesSortKernel } from "../order/sort.js";
import type { Kind } from "../plan/kinds.js";
import { addStage, type Plan, type Stage, unchain } from "../plan/plan.js";
import { settings } from "../util/settings.js";
import { webAssemblyObstacle } from "../wasm/loader.js";
import type { Forecast, Verdict } from "./accelerator.js";
import { endLink, type Link, linkStages, linksFrom } from "./chain.js";
import { engineFor, expectedLength, namedEngine } from "./choice.js";
import type { Context } from "./context.js";
import { planJob } from "./job-plan.js";
import type { Group } from "./layout/groups.js";
import { layOut, reasonForCalling } from "./layout/layout.js";
import type { Prefix } from "./layout/prefix.js";
import { evalObstacle } from "./loops/generate.js";
import { forecastThreads } from "./parallel.js";
import type { LeafSource } from "./readers.js";
import { grouperFor } from "./sequential.js";

const COMPILED: Verdict = { engine: "compiled" };
const BLOCK: Verdict = { engine: "block" };
const TOO_SHORT = "the stream is too short to repay a faster engine";
const UNCOMPILED_SIDE = "the sides of a zip that is not compiled are read one element at a time";

const because = ({ engine }: Verdict, ...reasons: (string | undefined)[]): Verdict => {
  const reason = [...new Set(reasons)].filter(Boolean).join("; ");
  return reason === "" ? { engine } : { engine, reason };
};

const slowerBecause = (): string =>
  settings.engine === "auto" ? TOO_SHORT : `the engine is set to "${settings.engine}"`;

const groupsOf = ({ source, groups }: Prefix): readonly Group[] =>
  "op" in source ? groups : [...source.flatMap(groupsOf), ...groups];

function stagesOfSides(source: LeafSource | Plan): Stage[] {
  if (source.op !== "pairs") return [];
  return [source.left, source.right].flatMap((side) => {
    const { source: origin, stages } = unchain(side);
    return [...stages, ...stagesOfSides(origin)];
  });
}

function sequentialForecast(
  source: LeafSource,
  links: Link[],
  context: Context,
  isShared: boolean,
): Omit<Forecast, "threads"> {
  const length = expectedLength(source, links);
  const engine = isShared ? "compiled" : (namedEngine(context) ?? engineFor(length, links, false));
  const [noWebAssembly, noEval] = engine === "scalar" ? [] : [webAssemblyObstacle(), evalObstacle()];
  const calling: Verdict = { engine: engine === "scalar" || (noWebAssembly && noEval) ? "scalar" : "block" };
  const slower = noWebAssembly ?? (engine === "compiled" ? undefined : slowerBecause());
  // A short stream is laid out as a long one would be, so that it shows what else stands in the way.
  const grouper = grouperFor("compiled", length, context);
  const layout = layOut(source, links, grouper);
  const verdicts = new Map<Stage, Verdict>();
  for (const stage of stagesOfSides(source)) {
    if (layout.prefix === undefined || slower)
      verdicts.set(
        stage,
        because({ engine: "scalar" }, grouper.reasons.get(stage) ?? slower ?? UNCOMPILED_SIDE),
      );
  }
  for (const link of layout.called) {
    const reason = reasonForCalling(link, layout, grouper);
    verdicts.set(link.stage, because(calling, reason ?? slower, noWebAssembly, noEval));
  }
  for (const { links: members, fusion } of [
    ...(layout.prefix ? groupsOf(layout.prefix) : []),
    ...layout.suffix,
  ]) {
    for (const { stage } of members) {
      if (slower) verdicts.set(stage, verdicts.get(stage) ?? because(calling, slower, noEval));
      else if (fusion || stage.op === "distinct") verdicts.set(stage, fusion ? COMPILED : BLOCK);
    }
  }
  return {
    source: engine === "scalar" || noWebAssembly ? because(calling, slower, noEval) : BLOCK,
    verdicts,
  };
}

export function forecast(source: LeafSource, stages: readonly Stage[], context: Context): Forecast {
  const last = stages.at(-1) ?? (source as Plan);
  const head = linkStages(
    stages,
    endLink(addStage(last, "end", "sum", last.kind, undefined, { op: "sum" }), { add() {} }),
  );
  const plan = context.parallel ? planJob(source, head, context) : undefined;
  const { threads, reason } =
    typeof plan === "object" ? forecastThreads(plan, context) : { threads: 1, reason: plan };
  const alone = sequentialForecast(source, linksFrom(head), context, threads > 1);
  if (reason === undefined) return { ...alone, threads };
  const explained = (verdict: Verdict): Verdict => because(verdict, verdict.reason, reason);
  const verdicts = new Map([...alone.verdicts].map(([stage, verdict]) => [stage, explained(verdict)]));
  return { source: explained(alone.source), verdicts, threads };
}

export function forecastSort(kind: Kind, size: number | undefined): Verdict {
  if (kind === "object") return { engine: "scalar", reason: "works on objects, which stay in JavaScript" };
  const obstacle = usesSortKernel(size ?? Infinity) ? webAssemblyObstacle() : slowerBecause();
  return obstacle === undefined ? BLOCK : { engine: "scalar", reason: obstacle };
}
