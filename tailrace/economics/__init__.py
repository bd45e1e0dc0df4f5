"""What a plant's energy and its investments are worth: costs, benefits, outages and offsets."""
