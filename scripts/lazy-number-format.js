// Stands for Intl.NumberFormat in the command. Plot makes one as it loads, which our charts never use, and the first
// takes as long to make as several charts take to draw.

class LazyNumberFormat {
  /** @param {ConstructorParameters<typeof Intl.NumberFormat>} settings */
  constructor(...settings) {
    /** @type {Intl.NumberFormat | undefined} */
    let real;
    /** @param {number} value */
    this.format = (value) => {
      real ??= Reflect.construct(Reflect.get(Intl, "NumberFormat"), settings);
      return real?.format(value);
    };
  }
}

export { LazyNumberFormat as "Intl.NumberFormat" };
