"""The maps that are known by id: generated ones, and the problems of CEC 2021, which are downloaded."""
