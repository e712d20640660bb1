/** How many elements each fast path has handled. Tests read these to prove that the path ran. */
export const counters = {
  /** Source elements read by a loop that was generated for its pipeline. */
  generatedLoop: 0,
  /** Elements that entered compiled callbacks. */
  compiled: 0,
  /** The part of `compiled` that ran four lanes at a time. */
  vectorised: 0,
  /** Elements that compiled code handed back to the real callbacks. */
  handedBack: 0,
  /** Modules built from callbacks (a count of modules, not of elements). */
  modulesCompiled: 0,
  reduceKernel: 0,
  rangeKernel: 0,
  randomKernel: 0,
  sortKernel: 0,
  selectKernel: 0,
  distinctKernel: 0,
  /** Source elements whose results came from another thread or machine. */
  otherThreads: 0,
};
