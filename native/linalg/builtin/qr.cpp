#include "linalg/builtin/decompositions.h"
#include "linalg/builtin/reflectors.h"

namespace ketwork::linalg::builtin {

template <typename T>
Qr<T> qr(Matrix<T> columns, const Settings& settings) {
  const size_t height = columns.columns();
  const size_t rank = std::min(height, columns.rows());
  std::vector<Reflector<T>> reflectors;
  Matrix<T> r(rank, columns.rows());
  for (size_t step = 0; step < rank; ++step) {
    settings.throwIfCancelled();
    const Reflector<T>& reflector = reflectors.emplace_back(columns.row(step), step, height);
    reflector.applyFromLeft(columns, step + 1);
    r(step, step) = reflector.beta;
    for (size_t column = step + 1; column < r.columns(); ++column) r(step, column) = columns(column, step);
  }
  const Matrix<T> q = reflectRows(reflectors, Matrix<double>::identity(rank), height, settings);
  return {Matrix<T>(q.transposed()), std::move(r)};
}

template Qr<double> qr(Matrix<double>, const Settings&);
template Qr<Complex> qr(Matrix<Complex>, const Settings&);

}  // namespace ketwork::linalg::builtin
