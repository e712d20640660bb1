import type { Numeric } from "../plan/kinds.js";

const DECIMALS = 6;

/** Java's `%f`. Unlike `toFixed`, it rounds the shortest decimal form half up, and never uses an exponent. */
export function formatFixed(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  const [mantissa, exponent] = Math.abs(value).toExponential().split("e");
  const digits = mantissa.replace(".", "");
  const shift = Number(exponent) - (digits.length - 1) + DECIMALS;
  const scale = 10n ** BigInt(Math.abs(shift));
  const scaled = shift >= 0 ? BigInt(digits) * scale : (BigInt(digits) + scale / 2n) / scale;
  const text = String(scaled).padStart(DECIMALS + 1, "0");
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  return `${sign}${text.slice(0, -DECIMALS)}.${text.slice(-DECIMALS)}`;
}

/** JSON has no bigints, infinities or NaN, so they become strings that `BigInt` or `Number` reads back. */
export const jsonFigure = (value: Numeric): number | string =>
  typeof value === "number" && Number.isFinite(value) ? value : String(value);
