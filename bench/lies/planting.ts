import ts from "typescript";

export const KINDS = ["swap two return types", "drop `| undefined` or `| null`", "swap the branches"] as const;

export interface Planted {
  readonly kind: (typeof KINDS)[number];
  readonly file: ts.SourceFile;
  readonly fn: ts.FunctionLikeDeclaration;
  /** Each node is replaced by a text. */
  readonly edits: readonly (readonly [ts.TypeNode, string])[];
}

/** One lie of each kind that fits, for each overload set and conditional return type. This asks the plugin nothing. */
export function liesFor(checker: ts.TypeChecker, file: ts.SourceFile): Planted[] {
  // Functions that share an alias would each count the one lie in it.
  const used = new Set<ts.Node>();
  const isNew = ([[node]]: Planted["edits"]): boolean => !used.has(node.parent) && !!used.add(node.parent);
  return descendants(file).flatMap((fn) => {
    if (!ts.isFunctionLike(fn) || !("body" in fn) || !fn.body || ts.isConstructorDeclaration(fn)) return [];
    const symbol = fn.name && checker.getSymbolAtLocation(fn.name);
    const overloads = (symbol?.declarations ?? []).filter((node) => node !== fn && node.kind === fn.kind);
    const signatures = (overloads.length > 0 ? overloads : [fn]) as ts.SignatureDeclaration[];
    const results = signatures.flatMap(({ type }) => type ?? []);
    const conditionals = results.flatMap((type) => conditionalsIn(checker, type));
    const pairs = results.flatMap((left, index) => results.slice(index + 1).map((right) => [left, right] as const));
    const swapped = pairs.find(
      ([left, right]) => canMove(checker, left, right) && canMove(checker, right, left) && differ(checker, left, right),
    );
    const branching = conditionals.find(({ trueType, falseType }) => differ(checker, trueType, falseType));
    const branchSwap = branching && swap(branching.trueType, branching.falseType);
    const branches = conditionals.flatMap(({ trueType, falseType }) => [trueType, falseType]);
    const dropped = [...(overloads.length > 0 ? results : []), ...branches].map(withoutNullish).find(Boolean);
    const edits = [
      swapped && swap(...swapped),
      dropped && [dropped],
      branchSwap && isNew(branchSwap) ? branchSwap : undefined,
    ];
    return KINDS.flatMap((kind, index) => (edits[index] ? { kind, file, fn, edits: edits[index] } : []));
  });
}

function descendants(node: ts.Node, found: ts.Node[] = []): ts.Node[] {
  found.push(node);
  ts.forEachChild(node, (child) => void descendants(child, found));
  return found;
}

/** Those that are written in a return type, or in an alias in the same file that it names. */
function conditionalsIn(checker: ts.TypeChecker, type: ts.TypeNode): ts.ConditionalTypeNode[] {
  const named = settled(type);
  const alias = ts.isTypeReferenceNode(named)
    ? checker.getSymbolAtLocation(named.typeName)?.declarations?.find(ts.isTypeAliasDeclaration)
    : undefined;
  const own = alias?.getSourceFile() === type.getSourceFile() ? [type, alias.type] : [type];
  // One within a mapped type, a function type or an assertion does not choose the result.
  const isInner = (node: ts.Node): boolean =>
    ts.isMappedTypeNode(node) || ts.isFunctionTypeNode(node) || ts.isTypePredicateNode(node);
  return own.flatMap((root) =>
    descendants(root)
      .filter(ts.isConditionalTypeNode)
      .filter((node) => !ts.findAncestor(node, (outer) => (outer === root.parent ? "quit" : isInner(outer)))),
  );
}

function swap(left: ts.TypeNode, right: ts.TypeNode): Planted["edits"] {
  const operand = (node: ts.TypeNode): string =>
    ts.isConditionalTypeNode(node) ? `(${node.getText()})` : node.getText();
  return [
    [left, operand(right)],
    [right, operand(left)],
  ];
}

function settled(type: ts.TypeNode): ts.TypeNode {
  return (ts.isTypeReferenceNode(type) && type.typeName.getText() === "Promise" && type.typeArguments?.[0]) || type;
}

function withoutNullish(type: ts.TypeNode): readonly [ts.TypeNode, string] | undefined {
  const union = settled(type);
  if (!ts.isUnionTypeNode(union)) return undefined;
  const kept = union.types.map((member) => member.getText()).filter((text) => text !== "undefined" && text !== "null");
  return kept.length > 0 && kept.length < union.types.length ? [union, kept.join(" | ")] : undefined;
}

/** Whether each type parameter that a type names is in scope in another's place. */
function canMove(checker: ts.TypeChecker, type: ts.TypeNode, to: ts.TypeNode): boolean {
  const inScope = checker.getSymbolsInScope(to, ts.SymbolFlags.TypeParameter).map(({ name }) => name);
  const own = (type.parent as ts.SignatureDeclaration).typeParameters?.map(({ name }) => name.text) ?? [];
  return descendants(type).every(
    (node) => !ts.isIdentifier(node) || !own.includes(node.text) || inScope.includes(node.text),
  );
}

/** Whether a value can tell two types apart. It has no type arguments, other than for what an array or promise holds. */
function differ(checker: ts.TypeChecker, left: ts.TypeNode, right: ts.TypeNode): boolean {
  const outline = (type: ts.Type, depth: number): string[] => {
    if (type.isUnion()) return type.types.flatMap((member) => outline(member, depth));
    if (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.Void | ts.TypeFlags.Never)) return ["?"];
    if (type.flags & ts.TypeFlags.Instantiable) {
      const constraint = checker.getBaseConstraintOfType(type);
      return constraint && constraint !== type ? outline(constraint, depth) : ["generic"];
    }
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return [checker.typeToString(type)];
    const held = type.getNumberIndexType() ?? (type.getProperty("then") && checker.getAwaitedType(type));
    const required = type.getProperties().filter(({ flags }) => !(flags & ts.SymbolFlags.Optional));
    const names = required.map(({ name }) => name).sort();
    return (held && depth < 3 ? outline(held, depth + 1) : [""]).map((inner) => `{${names.join()}}${inner}`);
  };
  const [own, other] = [left, right].map((node) => new Set(outline(checker.getTypeFromTypeNode(node), 0)));
  const all = [...own, ...other];
  const isUnknown = all.some((each) => /(?:^|\})\?$/.test(each));
  const apart = all.filter((each) => !own.has(each) || !other.has(each));
  // A `T` may be anything that is not nullish.
  const isGeneric = apart.some((each) => each.endsWith("generic"));
  return !isUnknown && apart.some((each) => !isGeneric || /(?:undefined|null)$/.test(each));
}
