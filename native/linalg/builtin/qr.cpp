#include "linalg/builtin/decompositions.h"
#include "linalg/builtin/reflectors.h"

namespace ketwork::linalg::builtin {

template <typename T>
Qr<T> qr(Matrix<T> columns, const Settings& settings) {
  const size_t height = columns.columns();
  const size_t rank = std::min(height, columns.rows());
  std::vector<Reflector<T>> reflectors;
  for (size_t first = 0; first < rank; first += kReflectorsOfBlock) {
    settings.throwIfCancelled();
    const size_t end = std::min(rank, first + kReflectorsOfBlock);
    // A few columns are not worth making a block for.
    const size_t endOfPanel = columns.rows() - end < kReflectorsOfBlock / 2 ? columns.rows() : end;
    for (size_t step = first; step < end; ++step) {
      const Reflector<T>& reflector = reflectors.emplace_back(columns.row(step), step, height);
      columns(step, step) = reflector.beta;
      for (size_t column = step + 1; column < endOfPanel; ++column) reflector.applyAdjoint(columns.row(column));
    }
    if (endOfPanel == columns.rows()) continue;
    const ReflectorBlock<T> block{std::span(reflectors).subspan(first)};
    block.applyAdjoint(columns.output().rowRange(end, columns.rows() - end), settings);
  }
  Matrix<T> r(rank, columns.rows());
  for (size_t row = 0; row < rank; ++row) {
    for (size_t column = row; column < r.columns(); ++column) r(row, column) = columns(column, row);
  }
  const Matrix<T> q = reflectRows(reflectors, Matrix<double>::identity(rank), height, settings, true);
  return {Matrix<T>(q.transposed()), std::move(r)};
}

template Qr<double> qr(Matrix<double>, const Settings&);
template Qr<Complex> qr(Matrix<Complex>, const Settings&);

}  // namespace ketwork::linalg::builtin
