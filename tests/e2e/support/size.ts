// One function, before and after its fix.
export const loose = `function size(id?: string): number | undefined {
  return id === undefined ? undefined : id.length;
}`;
export const precise = `function size(id: string): number;
function size(id?: string): number | undefined;
${loose}`;
