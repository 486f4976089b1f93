"""Zhou, Zhuo, Chen and Tao: a learning algorithm for stochastic empty container repositioning."""
