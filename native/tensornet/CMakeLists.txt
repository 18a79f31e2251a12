# Tensor networks.
