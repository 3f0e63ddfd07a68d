// The pieces of a generated program. In each, `$` is the value so far and `#` is a fresh name. A piece is an expression,
// or some statements and then the expression that later code goes on with. `@` is the function's name, `FN` its loose
// type, and `WIDE` the type that the value has before any fix.

export const PRELUDE = `
declare function identity<T>(value: T): T;
declare function useState<S>(initial: S): [S, (next: S) => void];
declare function useMemo<T>(make: () => T): T;
declare function same<T>(left: T, right: NoInfer<T>): void;
declare function must<T>(value: T | undefined): T;
declare function patch<T>(target: T, fakes: NoInfer<Partial<T>>): void;
declare function spyOn<O, K extends keyof O>(owner: O, name: K): { mock(stub: O[K]): void };
type Mocked<T> = { [K in keyof T]: T[K] };
`;

/** What a function returns, and how a caller gets at the optional output. */
export const RESULTS = [
  { type: "[string, Difference | undefined]", value: `["", b && compare(a, b)]`, output: "$[1]" },
  {
    type: "{ text: string; d?: Difference }",
    value: `b ? { text: "", d: compare(a, b) } : { text: "" }`,
    output: "$.d",
  },
  { type: "Difference | undefined", value: "b && compare(a, b)", output: "$" },
];

/** Where the function is declared. `owner` is an object that has it as a member, and `fn` is the function itself. */
export const HOSTS = [
  { code: "export function @PARAMETERS: RESULT BODY", fn: "<@>" },
  { code: "export const @ = PARAMETERS: RESULT => BODY;", fn: "<@>" },
  { code: "function @PARAMETERS: RESULT BODY\nexport { @ };", fn: "<@>" },
  { code: "export namespace # { export function @PARAMETERS: RESULT BODY }", owner: "<#>" },
  { code: "export class # { static @PARAMETERS: RESULT BODY }", owner: "<#>" },
  { code: "export class # { private static n = 0; static @PARAMETERS: RESULT BODY }", owner: "<#>" },
  { code: "export class # { static @PARAMETERS: RESULT BODY static self() { return this; } }", owner: "<#>.self()" },
  { code: "export class # { static @PARAMETERS: RESULT BODY kind = #; }", owner: "new <#>().kind" },
  { code: "export class # { static @PARAMETERS: RESULT BODY static own = this.@; }", fn: "<#>.own" },
  { code: "export class # { static @PARAMETERS: RESULT BODY own = #.@; }", fn: "new <#>().own" },
  { code: "class Base# { static @PARAMETERS: RESULT BODY }\nexport class # extends Base# {}", owner: "<#>" },
  { code: "export class # { @PARAMETERS: RESULT BODY }", owner: "new <#>()", class: "<#>" },
  { code: "export class # { private n = 0; @PARAMETERS: RESULT BODY }", owner: "new <#>()", class: "<#>" },
  { code: "export class # { protected n = 0; @ = PARAMETERS: RESULT => BODY; }", owner: "new <#>()", class: "<#>" },
  {
    code: "export class # { private own@PARAMETERS: RESULT BODY get @() { return this.own@; } }",
    fn: "new <#>().@",
  },
];

/** Ways to hand any value on, with its type inferred. */
export const CARRIERS = [
  ["identity($)"],
  ["[$][0]"],
  ["({ value: $ }).value"],
  ["useMemo(() => $)"],
  ["useState($)[0]"],
  ["moments.map(() => $)[0]"],
  ["export const # = $;", "<#>"],
  ["export let # = $;", "<#>"],
  ["export const # = { value: $ };", "<#>.value"],
  ["export const [#] = [$];", "<#>"],
  ["export const { value: # } = { value: $ };", "<#>"],
  ["export const # = () => $;", "<#>()"],
  ["export function #() { const local = $; return local; }", "<#>()"],
  ["export function #(value = $) { return [value]; }", "<#>()[0]"],
  ["export async function #() { return $; }", "(await <#>())"],
  ["export function* #() { yield $; }", "[...<#>()][0]"],
  ["export const # = (() => $)();", "<#>"],
  ["export namespace # { export const value = identity(() => $); }", "<#>.value()"],
  ["export class # { value = $; }", "new <#>().value"],
  ["export class # { static value = $; }", "<#>.value"],
  ["export class # { private n = 0; read#() { return $; } }", "new <#>().read#()"],
  ["export class # { private own = $; get read#() { return this.own; } }", "new <#>().read#"],
  ["export class # { value; constructor() { this.value = $; } }", "new <#>().value"],
  [
    "class Base# { protected own = $; }\nexport class # extends Base# { read() { return this.own; } }",
    "new <#>().read()",
  ],
  ["const sample# = [$];\nexport type # = (typeof sample#)[0];", "(anything as <#>)"],
  ["const make# = () => $;\nexport interface # { value: ReturnType<typeof make#> }", "(anything as <#>).value"],
  ["export function #() {}\n#.value = $;", "<#>.value"],
  ["let cell#: WIDE;\ncell# = $;\nexport const # = [cell#];", "<#>[0]"],
  ["const cell#: WIDE = $;\nexport const # = [cell#];", "<#>[0]"],
  ["const all# = [];\nall#.push($);\nexport const # = all#;", "<#>[0]"],
  ["const sample# = [$];\ndeclare global { interface Moment { in#?: typeof sample# } }", "now.in#![0]"],
  ["export const #: WIDE = $;", "<#>"],
  ["export function #(): WIDE { return $; }", "<#>()"],
];

/** Ways from an owner to its function. */
export const MEMBER_READS = [
  ["$.@"],
  ['$["@"]'],
  ["export const { @: # } = $;", "<#>"],
  ['export const # = "@";', "$[<#>]"],
  ["export function #<T>(owner: { @: T }): T { return owner.@; }", "<#>($)"],
  ["export interface #<T> { @: T }", "(<T,>(owner: <#><T>) => owner.@)($)"],
];

/** How a chain that has an owner may end. */
export const OWNER_USES = [
  ["patch($, { @: anything as FN });"],
  ["export const # = { @: anything as FN };", "patch($, <#>);"],
  ["export interface # { @: FN }", "patch($, anything as <#>);"],
  ['spyOn($, "@").mock(anything as FN);'],
  ["const real# = $;\nexport const #: Partial<typeof real#> = { @: anything as FN };"],
  ["export interface # { @: FN }", "touch($ satisfies <#>);"],
];

export const CLASS_USES = [
  ["export class # extends $ { @ = anything as FN; }"],
  ["export const #: Partial<Mocked<$>> = { @: anything as FN };"],
  ['export const #: Pick<$, "@"> = { @: anything as FN };'],
  ["export const #: $[keyof $] = anything as FN;"],
  ["export type # = keyof $;", "touch(((owner: $, key: <#>) => same(owner[key], anything as FN)));"],
  ["export class # extends $ {}"],
];

/** How any chain may end. The first ones need the wide type, and the others do not. */
export const USES = [
  "let # = $; # = anything as WIDE;",
  "export function #(): void { const all = [$]; all.push(anything as WIDE); }",
  "useState($)[1](anything as WIDE);",
  "same($, anything as WIDE);",
  "export class # { private n = 0; value = $; reset(): void { this.value = anything as WIDE; } }",
  "export function #(value = $): void { touch(value); }\n#(anything as WIDE);",
  "touch(() => { touch(1); touch(() => { let # = $; # = anything as WIDE; }); });",
  "export function #() { const local = $; function inner(): void { same(local, anything as WIDE); } return inner; }",
  "touch($);",
  "export const #: WIDE = $;",
  "export const # = $;",
  "export function #(): WIDE { return $; }",
];

/** How a chain may end at the output. */
export const OUTPUT_USES = [
  "touch($?.changed);",
  "touch({ ...$ });",
  "touch(must($).changed);",
  "const # = $;\nif (#) touch(#.changed);",
  "touch($ as Difference | null);",
  "touch(($ ?? compare(now, now)).changed);",
  "// @ts-expect-error\nuse($);",
];

/** Assertions, on an output that is present. */
export const ASSERTIONS = [
  "use($!);",
  "touch(($ as Difference).changed);",
  "export const # = $!;",
  "type Own# = Difference;\nuse($ as Own#);",
  "touch(1)\nconst # = $ as Difference\n[1, 2].forEach(touch);",
  "let # = $!; # = compare(now, now);",
];

/** Where two outputs meet, as `$` and `%`. One fix may break these alone, or only with another. */
export const MEETINGS = [
  "let # = $; # = %;",
  "same($, %);",
  "const # = [$, %]; #.push(undefined);",
  "let # = coin ? $ : %; # = anything as WIDE;",
];
