"""Yang, Huang, Dai and Li, on heated oil pipelines as mixed-integer nonlinear programs."""
