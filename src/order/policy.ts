import { settings } from "../util/settings.js";

/** Whether to try a kernel on `length` elements, given the length from which it pays. */
export function prefersKernel(length: number, breakEven: number): boolean {
  return settings.engine === "auto" ? length >= breakEven : settings.engine !== "scalar" && length > 0;
}
